// The directives that choose a program section, or a boundary within it.
import {
  alignmentNamed,
  alignUp,
  MAX_ALIGNMENT,
  withAttribute,
} from '../../object/psect-attributes';
import { STORE } from '../../object/stores';
import type { Directive, Directives } from '../assembly';
import { LIMIT } from '../limits';
import { fail } from '../messages';
import { BLANK_PSECT_NAME, DEFAULT_ATTRIBUTES, isRelocatable, stored } from '../output';
import { parseAbsolute, parseExpression } from '../parse-expression';

/** A psect is resumed at its end. Its attributes may be given again, but not changed. */
const choosePsect: Directive = (assembly, cursor) => {
  const { output, symbols, listing } = assembly;
  const name = assembly.shortened(cursor.word() ?? BLANK_PSECT_NAME);
  const existing = output.psects.get(name);
  let attributes = existing ?? DEFAULT_ATTRIBUTES;
  for (const word of cursor.words()) {
    attributes = withAttribute(attributes, word) ?? fail('NOTPSECOPT', word);
  }
  const psect = existing ?? output.declare(name, attributes);
  output.current = psect;
  if (isRelocatable(psect)) output.moveTo(psect.size);
  symbols.endLocalBlock();
  listing.showValue(psect.offset);
  if (attributes.flags !== psect.flags || attributes.alignment !== psect.alignment) {
    fail('PSECOPCNFL', name);
  }
};

const save: Directive = ({ savedPsects, output, symbols }, cursor) => {
  const keepsBlock = cursor.match(/LOCAL_BLOCK|LSB/iy) !== undefined;
  if (savedPsects.length === LIMIT.savedPsects) fail('PSECBUFOVF');
  const psect = output.current;
  savedPsects.push({
    psect,
    offset: psect?.offset ?? 0,
    localBlock: keepsBlock ? symbols.localBlock : undefined,
  });
};

const restore: Directive = ({ savedPsects, output, symbols }) => {
  const { psect, offset, localBlock } = savedPsects.pop() ?? fail('PSECBUFUND');
  output.current = psect;
  // Going back over data stored since the .SAVE would overwrite it; an absolute psect has none.
  if (psect && !isRelocatable(psect)) output.moveTo(offset);
  if (localBlock) symbols.localBlock = localBlock;
};

const align: Directive = (assembly, cursor) => {
  const { psect } = assembly.output;
  const alignment =
    cursor.attempt(() => alignmentNamed(cursor.name() ?? '')) ??
    parseAbsolute(assembly, cursor, 'INVALIGN');
  if (alignment < 0 || alignment > MAX_ALIGNMENT) fail('INVALIGN');
  if (alignment > psect.alignment && isRelocatable(psect)) {
    fail('ALIGNXCEED', `give psect ${psect.name} the alignment in its .PSECT directive`);
  }
  const boundary = alignUp(psect.offset, alignment);
  cursor.accept(',');
  if (cursor.atEnd) return assembly.output.moveTo(boundary);
  assembly.emit(stored(STORE.byte, parseExpression(assembly, cursor)), boundary - psect.offset);
};

export const PSECT_DIRECTIVES: Directives = {
  '.PSECT': choosePsect,
  '.SAVE_PSECT .SAVE': save,
  '.RESTORE_PSECT .RESTORE': restore,
  '.ALIGN': align,
  '.EVEN': ({ output }) => output.moveTo(alignUp(output.psect.offset, 1)),
  '.ODD': ({ output }) => output.moveTo(output.psect.offset | 1),
};
