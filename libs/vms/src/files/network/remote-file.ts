// A file that a FAL has open on this process's behalf. The records, the place in them and their locks
// are all at the other node: each operation on a stream here is done to its twin there.
import { Mode } from '@vaxcluster/vax';
import { bytesOf, RMS, SS, textOf, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import type { FileSpec } from '../file-spec';
import type { NewFile } from '../files';
import type { FileHeader } from '../header';
import { OpenFile, openFilesFacility, type OpenOptions } from '../open-file';
import { type Locking, RecordLocks } from '../record-locks';
import { type FoundRecord, type Key, type Placing, RecordStream } from '../record-stream';
import type { Request } from './dap';
import { type Answer, begin, type Conversation, finish, withoutNode } from './dap-client';

/** Some 49 days, which stands for a wait without end. */
const LONGEST_WAIT_MS = 0xffffffff;

export class RemoteFile extends OpenFile {
  private streamCount = 0;

  private constructor(
    frame: Frame,
    private readonly conversation: Conversation,
    { spec, header }: { spec: string; header: FileHeader },
    options: OpenOptions,
  ) {
    const openFiles = frame.exec.stateOf(openFilesFacility).of(frame);
    super(conversation.specOf(spec), header, options, frame.callerMode, 0, openFiles);
    openFiles.add(this);
  }

  static *open(
    frame: Frame,
    given: FileSpec,
    options: OpenOptions & NewFile,
    isNew: boolean,
  ): Routine<OpenFile> {
    const conversation = yield* begin(frame, given);
    const { writes, sharing, hasManyStreams, attributes, protection } = options;
    const fields = { isNew, writes, sharing, hasManyStreams, attributes, protection };
    try {
      const request = { type: 'open', spec: withoutNode(given), ...fields } as const;
      const { spec, header } = yield* conversation.ask(frame, request);
      if (!header) throw new VmsError(SS.PROTOCOL);
      return new RemoteFile(frame, conversation, { spec, header }, options);
    } catch (error) {
      yield* finish(frame, conversation);
      throw error;
    }
  }

  connect(): RecordStream {
    return new RemoteStream(this, ++this.streamCount);
  }

  ask(frame: Frame, request: Request, record = ''): Routine<Answer> {
    return this.conversation.ask(frame, request, bytesOf(record));
  }

  override change(): never {
    throw new VmsError(RMS.SUP);
  }

  override *flush(frame: Frame): Routine {
    if (this.options.writes) yield* this.ask(frame, { type: 'flush' });
  }

  /** By the time of a rundown the channel has gone, and FAL closes the file for that reason. */
  override *close(frame: Frame): Routine {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.openFiles.delete(this);
    if (frame.mode === Mode.kernel) return;
    try {
      yield* this.ask(frame, { type: 'close', deletes: this.deletesOnClose });
    } catch (error) {
      // A reader has lost nothing.
      if (this.options.writes || this.deletesOnClose || !(error instanceof VmsError)) throw error;
    } finally {
      yield* this.conversation.link.close(frame);
    }
  }
}

class RemoteLocks extends RecordLocks {
  constructor(
    private readonly remote: RemoteFile,
    private readonly stream: number,
  ) {
    super(remote);
  }

  override *release(frame: Frame, number: number | undefined): Routine<boolean> {
    const request = { type: 'unlock', stream: this.stream, number } as const;
    return (yield* this.remote.ask(frame, request)).value !== 0;
  }

  override releaseAll(frame: Frame): Routine<boolean> {
    return this.release(frame, undefined);
  }
}

function forWire({
  lock,
  isManual,
  readsRegardless,
  waitMs,
}: Locking): Extract<Request, { type: 'get' }>['locking'] {
  return { lock, isManual, readsRegardless, waitMs: waitMs && Math.min(waitMs, LONGEST_WAIT_MS) };
}

class RemoteStream extends RecordStream {
  override readonly locks: RecordLocks;

  constructor(
    private readonly remote: RemoteFile,
    private readonly stream: number,
  ) {
    super(remote);
    this.locks = new RemoteLocks(remote, stream);
  }

  override *rewind(frame: Frame): Routine {
    yield* this.remote.ask(frame, { type: 'position', stream: this.stream, act: 'rewind' });
  }

  override *moveToEnd(frame: Frame): Routine {
    yield* this.remote.ask(frame, { type: 'position', stream: this.stream, act: 'moveToEnd' });
  }

  override get(frame: Frame, key?: Key, locking: Locking = {}): Routine<FoundRecord> {
    return this.locate(frame, 'get', key, locking);
  }

  override find(frame: Frame, key?: Key, locking: Locking = {}): Routine<FoundRecord> {
    return this.locate(frame, 'find', key, locking);
  }

  override *put(
    frame: Frame,
    text: string,
    placing: Placing,
    locking: Locking = {},
  ): Routine<number> {
    const { number, replaces, truncates } = placing;
    const fields = { placing: { number, replaces, truncates }, locking: forWire(locking) };
    return (yield* this.remote.ask(frame, { type: 'put', stream: this.stream, ...fields }, text))
      .value;
  }

  override append(frame: Frame, text: string): Routine<number> {
    return this.alter(frame, 'append', text);
  }

  override *update(frame: Frame, text: string): Routine {
    yield* this.alter(frame, 'update', text);
  }

  override *remove(frame: Frame): Routine {
    yield* this.alter(frame, 'remove');
  }

  override *truncate(frame: Frame): Routine {
    yield* this.alter(frame, 'truncate');
  }

  private *alter(
    frame: Frame,
    act: Extract<Request, { type: 'change' }>['act'],
    text = '',
  ): Routine<number> {
    return (yield* this.remote.ask(frame, { type: 'change', stream: this.stream, act }, text))
      .value;
  }

  private *locate(
    frame: Frame,
    type: 'get' | 'find',
    key: Key | undefined,
    locking: Locking,
  ): Routine<FoundRecord> {
    const { status, value, data } = yield* this.remote.ask(frame, {
      type,
      stream: this.stream,
      key: key && { number: key.number, orNext: key.orNext },
      locking: forWire(locking),
    });
    return { status, number: value, text: textOf(data) };
  }
}
