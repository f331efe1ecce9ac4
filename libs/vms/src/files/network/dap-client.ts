// A process's conversations with FALs. Each link costs the other node a process and a login, so an image
// keeps its last one for its next operation on the same node. DCL keeps none: it may live for days.
import { Mode } from '@vaxcluster/vax';
import { NETWORK_OBJECT, SS, succeeded, VmsError } from '../../defs';
import { type Facility, type Frame, PerProcess, type Routine } from '../../exec';
import { LogicalLink } from '../../net';
import { type FileSpec, formatSpec, splitSpec } from '../file-spec';
import { receive, REPLY, type Reply, REQUEST, type Request, send } from './dap';

export interface Answer extends Reply {
  readonly data: Uint8Array;
}

/** A specification as the other node is to read it. */
export const withoutNode = (spec: FileSpec): string => formatSpec({ ...spec, node: undefined });

export class Conversation {
  /** False once the link has failed, as opposed to a request. */
  isSound = true;
  private serial = 0;

  constructor(
    readonly node: string,
    readonly link: LogicalLink,
  ) {}

  /** Throws the status that the operation had at the other node, or that of the link. */
  *ask(frame: Frame, heading: Request, data: Uint8Array = new Uint8Array()): Routine<Answer> {
    const serial = (this.serial = (this.serial + 1) & 0xff);
    this.isSound = false;
    yield* send(frame, this.link, REQUEST, { serial, heading, data });
    const reply = yield* receive(frame, this.link, REPLY, serial);
    this.isSound = true;
    const { status, value } = reply.heading;
    if (!succeeded(status)) throw new VmsError(status, value === 0 ? [] : [value]);
    return { ...reply.heading, data: reply.data };
  }

  /** A specification that came from the other node, as it is written here. */
  specOf(text: string): FileSpec {
    return { ...splitSpec(text), node: this.node };
  }
}

const idleOf = (frame: Frame): Conversation[] => frame.exec.stateOf(idleLinksFacility).of(frame);

/** The caller must close its link, or give it back with {@link finish}. */
export function* begin(frame: Frame, { node = '' }: FileSpec): Routine<Conversation> {
  const idle = frame.callerMode === Mode.user ? idleOf(frame).pop() : undefined;
  if (idle?.node === node && idle.link.isRunning(frame)) return idle;
  if (idle) yield* idle.link.close(frame);
  const link = yield* LogicalLink.open(frame, `${node}"${NETWORK_OBJECT.FAL}="`);
  return new Conversation(node, link);
}

export function* finish(frame: Frame, conversation: Conversation): Routine {
  const idle = idleOf(frame);
  if (frame.callerMode === Mode.user && conversation.isSound && idle.length === 0)
    idle.push(conversation);
  else yield* conversation.link.close(frame);
}

export function* conversing<Result>(
  frame: Frame,
  spec: FileSpec,
  work: (conversation: Conversation) => Routine<Result>,
): Routine<Result> {
  // The XQP and its locks cannot be kept waiting for another node's process.
  if (frame.mode === Mode.kernel) throw new VmsError(SS.UNSUPPORTED);
  const conversation = yield* begin(frame, spec);
  try {
    return yield* work(conversation);
  } finally {
    yield* finish(frame, conversation);
  }
}

export const idleLinksFacility: Facility<PerProcess<Conversation[]>> = {
  name: 'DAP',
  start(exec) {
    // Their channels are user mode's, so every rundown has ended them.
    exec.onRundown((frame) => void idleOf(frame).splice(0));
    return new PerProcess(exec, (): Conversation[] => []);
  },
};
