// The messages on the WebSocket of a terminal or a process, each one JSON object.
import { type AgentReport, messageOf } from '@vaxcluster/sim';
import { agentOrderSchema, validate } from '@vaxcluster/service';
import type { OutputKind } from '@vaxcluster/vms';
import { z } from 'zod';
import type { NodeState } from '../cluster/node-link';
import type { Ending } from '../cluster/remote-terminal';

const clientMessage = z.discriminatedUnion('event', [
  /** Keystrokes. Return is CR. */
  z.object({ event: z.literal('type'), data: z.string() }),
  /** There will be no more. */
  z.object({ event: z.literal('end-input') }),
  /** To a process. */
  z.object({ event: z.literal('order'), data: agentOrderSchema }),
]);
export type ClientMessage = z.infer<typeof clientMessage>;

export type ServerMessage =
  | {
      readonly event: 'output';
      readonly data: { readonly kind: OutputKind; readonly text: string };
    }
  | { readonly event: 'state'; readonly data: NodeState }
  /** From a process. */
  | { readonly event: 'report'; readonly data: AgentReport }
  /** One of these two is the last. */
  | { readonly event: 'end'; readonly data: Ending }
  | { readonly event: 'error'; readonly data: string };

/** Whatever is not a client's message becomes the event `invalid`. */
export function parseClientMessage(text: string): { event: string; data: unknown } {
  try {
    return { data: undefined, ...validate(clientMessage, JSON.parse(text)) };
  } catch (error) {
    return { event: 'invalid', data: messageOf(error) };
  }
}
