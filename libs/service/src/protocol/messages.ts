// The control messages: who listens at which address, and what each pattern carries and answers.
// Any message may be lost, so each request that a sender repeats is harmless the second time.
import { MAX_DELAY_MS, type Path, PATH_NAMES } from '@vaxcluster/ci';
import { KEY_POSITIONS, type OutputKind, RESTART_POSITIONS } from '@vaxcluster/vms';
import { z } from 'zod';
import { agentOptionsSchema } from './agent-orders';
import type { InspectionReply, TapReply } from './inspection';
import {
  type NodeIdentity,
  nodeNameSchema,
  nodeReportSchema,
  type PathReport,
  pathReportSchema,
  pathSchema,
  portSchema,
  type PowerReport,
  powerReportSchema,
} from './reports';

export const CONSOLE_ADDRESS = 'console';
export const SUPERVISOR_ADDRESS = 'supervisor';
export const ownSupervisorAddress = ({ port }: NodeIdentity): string => `supervisor.${port}`;
export const busAddress = (path: Path): string => `ci-bus.${PATH_NAMES[path]}`;
export const nodeAddress = ({ port, startedMs }: NodeIdentity): string =>
  `node.${port}.${startedMs}`;

/** How long a node holds a `terminal.read` for which it has nothing. */
export const READ_HOLD_MS = 2000;

const terminal = z.string().max(64);
const lateness = z.number().min(0).max(MAX_DELAY_MS);

const keysOf = <Key extends string>(table: Record<Key, unknown>): z.ZodLiteral<Key> =>
  z.literal(Object.keys(table) as Key[]);

const networkFault = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('partition'),
    groups: z.array(z.array(portSchema).readonly()).readonly(),
  }),
  z.object({ kind: z.literal('cut'), from: portSchema, to: portSchema }),
  z.object({ kind: z.literal('path'), path: pathSchema, isUp: z.boolean() }),
  z.object({ kind: z.literal('drop'), percent: z.number().min(0).max(100) }),
  z.object({ kind: z.literal('delay'), ms: lateness }),
  z.object({ kind: z.literal('jitter'), ms: lateness }),
  z.object({ kind: z.literal('heal') }),
]);

export const PAYLOADS = {
  // To the console
  'report.node': nodeReportSchema,
  'report.path': pathReportSchema,
  'report.power': powerReportSchema,
  // To a ci-bus
  fault: networkFault,
  'tap.read': z.object({ tapId: z.string().optional(), after: z.int().min(0) }),
  // To a node. Text is bytes, one to a character.
  'terminal.open': z.object({
    terminal,
    username: z.string().optional(),
    commands: z.array(z.string()).readonly().optional(),
    /** In place of a login, a process that takes orders. */
    agent: agentOptionsSchema.optional(),
  }),
  'terminal.read': z.object({ terminal, from: z.int().min(0) }),
  'terminal.type': z.object({
    terminal,
    inputId: z.string(),
    text: z.string(),
    isLast: z.boolean(),
  }),
  'terminal.close': z.object({ terminal }),
  'node.inspect': z.object({ afterEvent: z.int().min(0) }),
  'node.start': z.object({}),
  'node.shutdown': z.object({ removeNode: z.boolean() }),
  'node.state': z.object({}),
  'node.powerfail': z.object({ ms: z.number().min(0) }),
  'node.switch': z.object({
    key: keysOf(KEY_POSITIONS).optional(),
    restart: keysOf(RESTART_POSITIONS).optional(),
  }),
  // To a supervisor: `up` has one for all the nodes, and under Compose each node has its own
  'machine.boot': z.object({ nodes: z.array(nodeNameSchema).readonly() }),
  'machine.switch': z.object({ action: z.enum(['kill', 'pause', 'resume']), node: nodeNameSchema }),
  'machine.sysgen': z.object({
    target: z.string(),
    overrides: z.record(z.string(), z.union([z.number(), z.string()])),
  }),
} as const;

export type Pattern = keyof typeof PAYLOADS;
export type PayloadOf<Name extends Pattern> = z.infer<(typeof PAYLOADS)[Name]>;

export type TerminalEvent =
  | { readonly kind: OutputKind; readonly text: string; readonly timeMs: number }
  /** A read is waiting, and everything up to that input has been used. */
  | { readonly kind: 'ready'; readonly inputId: string }
  | { readonly kind: 'logout'; readonly status: number }
  | { readonly kind: 'hangup' };

export interface TerminalEvents {
  /** The number of the first event: later than was asked for if some are no longer kept. */
  readonly first: number;
  readonly events: readonly TerminalEvent[];
}

/** A pattern that is not here is an event, and has no reply. */
export interface Replies {
  fault: PathReport;
  'tap.read': TapReply;
  'node.inspect': InspectionReply;
  'terminal.open': { readonly isOpen: boolean };
  'terminal.read': TerminalEvents;
  'terminal.type': { readonly acceptedBytes: number };
  'terminal.close': void;
  'node.shutdown': void;
  'node.state': { readonly hasStopped: boolean };
  'node.powerfail': void;
  'node.switch': void;
  'machine.boot': readonly PowerReport[];
  'machine.switch': readonly PowerReport[];
  'machine.sysgen': void;
}

/** How an error crosses from one service to another. */
export interface RemoteError {
  readonly message: string;
  readonly isInputError: boolean;
}
