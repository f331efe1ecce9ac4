// FAL, the file access listener. It runs in user mode in a network process, with the rights of whoever
// the link logged in as, and does what RMS at the other end asks. It has one file open at most.
import { bytesOf, RMS, SS, textOf, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import type { LogicalLink } from '../../net';
import { wire } from '../../scs';
import { formatSpec } from '../file-spec';
import { changeSecurity, createFile, deleteFile, readFile, rewriteFile } from '../files';
import { directoryExists, findFiles, type FoundFile } from '../lookup';
import { type OpenFile, openFile, openNewFile } from '../open-file';
import { parseSpec } from '../parse';
import { RecordStream } from '../record-stream';
import { renameFile } from '../rename';
import { findFile } from './anywhere';
import { concatenate, DIRECTORY_ENTRY, receive, REPLY, REQUEST, type Request, send } from './dap';
import type { Answer } from './dap-client';

const MAX_STREAMS = 1024;
const SUCCESS: Answer = {
  status: RMS.NORMAL,
  value: 0,
  spec: '',
  header: undefined,
  data: new Uint8Array(),
};

type Result = Routine<Partial<Answer> | void>;

function entryFor(file: FoundFile): Uint8Array {
  const { header, sizeBytes, revisionTime, isDirectory, isBuiltIn } = file;
  const entry = wire.encode(DIRECTORY_ENTRY, {
    ...{ spec: formatSpec(file), header, sizeBytes, isDirectory, isBuiltIn },
    revisionLow: Number(revisionTime & 0xffffffffn),
    revisionHigh: Number(revisionTime >> 32n),
  });
  return wire.encode(wire.blob, entry);
}

class Listener {
  private file: OpenFile | undefined;
  private readonly streams = new Map<number, RecordStream>();
  private lastRead: Uint8Array = new Uint8Array();

  constructor(private readonly frame: Frame) {}

  *obey(request: Request, data: Uint8Array): Result {
    if ('spec' in request) return yield* this.onFile(request, data);
    const { frame, file } = this;
    if (!file?.isOpen) throw new VmsError(RMS.IFI);
    if (request.type === 'flush') return yield* file.flush(frame);
    if (request.type === 'close') {
      file.deletesOnClose = request.deletes;
      return yield* file.close(frame);
    }
    const stream = this.streams.get(request.stream) ?? new RecordStream(file);
    if (this.streams.set(request.stream, stream).size > MAX_STREAMS) throw new VmsError(RMS.DME);
    return yield* this.onStream(stream, request, textOf(data));
  }

  private *onFile(request: Extract<Request, { spec: string }>, data: Uint8Array): Result {
    const { frame } = this;
    const spec = parseSpec(frame, request.spec);
    switch (request.type) {
      case 'search':
        return { data: concatenate((yield* findFiles(frame, spec)).map(entryFor)) };
      case 'directoryExists':
        return { value: Number(yield* directoryExists(frame, spec)) };
      case 'read': {
        const found = yield* findFile(frame, spec);
        this.lastRead = yield* readFile(frame, found);
        return { header: found.header, data: this.lastRead };
      }
      case 'create':
        return { spec: formatSpec(yield* createFile(frame, spec, data, request)) };
      case 'rewrite':
        return yield* rewriteFile(frame, spec, (bytes) => {
          if (textOf(bytes) !== textOf(this.lastRead)) throw new VmsError(RMS.FLK);
          return data;
        });
      case 'erase':
        return yield* deleteFile(frame, spec);
      case 'rename': {
        const to = parseSpec(frame, request.to, spec.device + spec.directory);
        return { spec: formatSpec(yield* renameFile(frame, spec, to)) };
      }
      case 'protect': {
        const { owner, protection } = request;
        return void (yield* changeSecurity(frame, spec, () => ({ owner, protection })));
      }
      case 'open':
        if (this.file) throw new VmsError(RMS.IFI);
        this.file = yield* (request.isNew ? openNewFile : openFile)(frame, spec, request);
        return { spec: formatSpec(this.file.spec), header: this.file.header };
    }
  }

  private *onStream(
    stream: RecordStream,
    request: Extract<Request, { stream: number }>,
    record: string,
  ): Result {
    const { frame } = this;
    switch (request.type) {
      case 'get':
      case 'find': {
        const found = yield* stream[request.type](frame, request.key, request.locking);
        return { status: found.status, value: found.number, data: bytesOf(found.text) };
      }
      case 'put':
        return { value: yield* stream.put(frame, record, request.placing, request.locking) };
      case 'position':
        return yield* stream[request.act](frame);
      case 'change':
        return { value: (yield* stream[request.act](frame, record)) ?? 0 };
      case 'unlock': {
        const { locks } = stream;
        const { number } = request;
        const releasing =
          number === undefined ? locks.releaseAll(frame, 'all') : locks.release(frame, number);
        return { value: Number(yield* releasing) };
      }
    }
  }
}

function refusalFor(error: unknown): Partial<Answer> {
  if (!(error instanceof VmsError)) throw error;
  const [parameter] = error.parameters;
  return { status: error.status || SS.ABORT, value: typeof parameter === 'number' ? parameter : 0 };
}

/** Ends only by throwing the status with which the link did. */
export function* serveFileAccess(frame: Frame, link: LogicalLink): Routine {
  const listener = new Listener(frame);
  for (;;) {
    const { serial, heading, data } = yield* receive(frame, link, REQUEST);
    let answer: Answer;
    try {
      answer = { ...SUCCESS, ...(yield* listener.obey(heading, data)) };
    } catch (error) {
      answer = { ...SUCCESS, ...refusalFor(error) };
    }
    yield* send(frame, link, REPLY, { serial, heading: answer, data: answer.data });
  }
}
