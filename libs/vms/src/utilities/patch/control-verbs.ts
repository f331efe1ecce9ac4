// The commands for ECO levels, the patch area and the files that PATCH writes.
import {
  badSyntax,
  complain,
  countIn,
  qualifiersFrom,
  splitAt,
  takes,
  type TypedCommand,
} from '../../debuggers';
import { hex, upcase } from '../../defs';
import type { Routine } from '../../exec';
import { formatSpec, parseSpec } from '../../files';
import { explaining, openStream, putRecords } from '../../rtl';
import { MAX_ECO_LEVEL } from '../../toolchain';
import { AbsoluteFile } from './patched-file';
import type { Session, Verb } from './session';

const BOUNDARIES = { BYTE: 1, WORD: 2, LONGWORD: 4, QUADWORD: 8, PAGE: 512 };
const DESCRIPTOR_BYTES = 8;
/** In a command file, these skip one patch. Any other error ends PATCH. */
export const ECO_COMPLAINTS = ['ECOSET', 'ECONOTSET'];

/** As in `1,3:5`. Levels are decimal. */
export function levelsIn(text: string): number[] {
  return splitAt(text, ',').flatMap((range) => {
    const [first, last = first] = splitAt(range, ':').map((level) => countIn(level, MAX_ECO_LEVEL));
    if (last < first) badSyntax(range);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

function checkLevels(
  { image, options }: Session,
  levels: readonly number[],
  areSet: boolean,
): void {
  const wrong = levels.find((level) => image.patches.ecoLevels.includes(level) !== areSet);
  if (wrong === undefined) return;
  const [ident, state] = areSet ? ['ECONOTSET', 'not set'] : ['ECOSET', 'already set'];
  complain(ident, `eco level ${wrong} ${state} in ${options.input}`);
}

function setEco(session: Session, { text }: TypedCommand): string[] {
  const { wantedLevels } = session.options;
  const level = countIn(text, MAX_ECO_LEVEL);
  session.isSkipping = wantedLevels.length > 0 && !wantedLevels.includes(level);
  if (session.isSkipping)
    return [`%PATCH-I-UPDATE, patch with eco level ${level} ignored due to update qualifier`];
  if (session.ecoLevel !== undefined)
    complain('MULTECO', `UPDATE must end the patch with eco level ${session.ecoLevel} first`);
  checkLevels(session, [level], false);
  session.ecoLevel = level;
  return [];
}

function* update(session: Session): Routine<string[]> {
  const { ecoLevel, isSkipping } = session;
  session.isSkipping = false;
  if (isSkipping) return [];
  if (ecoLevel !== undefined) session.image.patches.ecoLevels.push(ecoLevel);
  session.ecoLevel = undefined;
  const lines = yield* session.options.save(session.file.contents());
  session.hasUnsavedChanges = false;
  return lines;
}

function align({ image, inspector }: Session, { qualifiers, text }: TypedCommand): string[] {
  const [, boundary] =
    Object.entries(BOUNDARIES).find(([name]) => qualifiers.has(name)) ??
    complain('NOALIGN', 'ALIGN needs /BYTE, /WORD, /LONG, /QUAD or /PAGE');
  const gap = -image.area.address & (boundary - 1);
  const [name, address] = [upcase(text), image.area.address + gap];
  inspector.symbols.define(name, address);
  image.appendToArea(new Uint8Array(gap));
  return [`symbol "${name}" defined as ${hex(address)}`];
}

function setArea({ image, inspector }: Session, { qualifiers, text }: TypedCommand): void {
  const address = inspector.address(text);
  const size = qualifiers.get('INITIALIZE');
  const wholeBytes = size === undefined ? DESCRIPTOR_BYTES : inspector.address(size);
  if (wholeBytes < DESCRIPTOR_BYTES)
    complain('NOPATAREA', 'a patch area needs 8 bytes for its descriptor');
  inspector.read(address, DESCRIPTOR_BYTES);
  inspector.read(address + wholeBytes - 1, 1);
  image.areaDescriptor = address;
  if (size !== undefined && image.area.sizeBytes === 0)
    image.setArea({
      address: address + DESCRIPTOR_BYTES,
      sizeBytes: wholeBytes - DESCRIPTOR_BYTES,
    });
}

function* create(session: Session, { text }: TypedCommand): Routine {
  const { frame, options } = session;
  if (session.commandFile)
    complain('CMDFILE', `${session.commandFile.name} is being written already`);
  const spec = parseSpec(frame, text, `${options.name}.COM`);
  const message = `%PATCH-E-OPENOUT, error opening ${formatSpec(spec)} as output`;
  session.commandFile = yield* explaining(message, openStream(frame, spec, 'write'));
  const qualifier = session.file instanceof AbsoluteFile ? '/ABSOLUTE' : '';
  yield* putRecords(frame, session.commandFile, [
    `$ PATCH${qualifier} ${options.input.replace(/;\d*$/, '')}`,
  ]);
}

export const CONTROL_VERBS: readonly Verb[] = [
  {
    name: 'UPDATE',
    help: 'Writes the patched file. Nothing is changed on the disk before this.',
    endsSkipping: true,
    obey: update,
  },
  {
    name: 'SET ECO',
    help: `Begins a patch, and gives it a level from 1 to ${MAX_ECO_LEVEL} that UPDATE records in the image.
An image takes each level only once. A command file then skips the patch, as far as its UPDATE.`,
    parameters: takes('Level'),
    endsSkipping: true,
    obey: setEco,
  },
  {
    name: 'CHECK ECO',
    help: 'Requires that these patches have been applied, as in CHECK ECO 1,3:5.',
    parameters: takes('Level,...'),
    obey: (session, { text }) => checkLevels(session, levelsIn(text), true),
  },
  {
    name: 'CHECK NOT ECO',
    help: 'Requires that these patches have not been applied.',
    parameters: takes('Level,...'),
    obey: (session, { text }) => checkLevels(session, levelsIn(text), false),
  },
  {
    name: 'ALIGN',
    help: 'Moves the start of the free patch area up to a boundary, and gives it a name.',
    parameters: takes('Name'),
    qualifiers: qualifiersFrom(
      Object.fromEntries(
        Object.entries(BOUNDARIES).map(([name, size]) => [name, `A multiple of ${size}.`]),
      ),
    ),
    obey: align,
  },
  {
    name: 'SET PATCH_AREA',
    help: "Uses a patch area of the program's own. Its descriptor is two longwords: a size, and an address.",
    parameters: takes('Descriptor'),
    qualifiers: qualifiersFrom({
      INITIALIZE: '/INITIALIZE=size makes the descriptor, in the first 8 bytes of that many.',
    }),
    obey: setArea,
  },
  {
    name: 'CANCEL PATCH_AREA',
    help: 'Goes back to the usual patch area, at the end of the image.',
    obey: ({ image }) => void (image.areaDescriptor = undefined),
  },
  {
    name: 'SHOW PATCH_AREA',
    help: 'Shows what is free of the patch area. The usual one grows as it is needed.',
    obey: ({ image: { area } }) => [
      `current patch area size:        ${hex(area.sizeBytes)}`,
      `current patch area address:     ${hex(area.address)}`,
    ],
  },
  {
    name: 'CREATE',
    help: 'Records the commands that succeed from now on, as a command procedure that applies them again.',
    parameters: takes('File', true),
    obey: create,
  },
];
