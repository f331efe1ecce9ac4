// Linker options (LNK) records, by which a module names more files to link with it, as .LINK asks.
import type { ByteReader, ByteWriter } from '../binary';
import { CorruptFileError } from '../diagnostic';
import type { NamedFile } from '../types';

const FILE_TYPE = { OLB: 0, OLI: 2, OBJ: 3, SHA: 4 } as const;
const FLAG = { SELSER: 1, LIBSRCH: 2 } as const;

function typeOf({ include, library, shareable }: NamedFile): number {
  if (include) return FILE_TYPE.OLI;
  if (library) return FILE_TYPE.OLB;
  return shareable ? FILE_TYPE.SHA : FILE_TYPE.OBJ;
}

export function putLinkRecord(record: ByteWriter, file: NamedFile): ByteWriter {
  record
    .byte(typeOf(file))
    .word((file.selective ? FLAG.SELSER : 0) | (file.library ? FLAG.LIBSRCH : 0));
  record.word(file.spec.length).text(file.spec);
  for (const name of file.include ? [...file.include, ''] : []) record.counted(name);
  return record;
}

export function readLinkRecord(record: ByteReader): NamedFile {
  const [type, flags, spec] = [record.byte(), record.word(), record.text(record.word())];
  if (!Object.values<number>(FILE_TYPE).includes(type)) {
    throw new CorruptFileError(`linker option type ${type} is illegal or not supported`);
  }
  const include: string[] | undefined = type === FILE_TYPE.OLI ? [] : undefined;
  for (let name; include && (name = record.counted()) !== '';) include.push(name);
  return {
    spec,
    include,
    library: type === FILE_TYPE.OLB || (flags & FLAG.LIBSRCH) !== 0,
    selective: (flags & FLAG.SELSER) !== 0,
    shareable: type === FILE_TYPE.SHA,
  };
}
