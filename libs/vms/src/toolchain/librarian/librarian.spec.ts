import { textOf } from '../../defs';
import {
  createLibrary,
  deleteModules,
  extractModules,
  finish,
  listLibrary,
  readLibrary,
  readMacroLibrary,
  updateLibrary,
} from '..';
import type { InputFile, LibraryKind } from '..';
import { DATE, file, idents, object } from '../testing/build';

const OUTER = '\t.MACRO\touter\n\t.MACRO\tINNER\n\t.ENDM\n\t.ENDM\n';
const MACROS = file('M.MAR', `; between\r\n${OUTER}\t.macro other\n\t.endm\n`);

const update = (library: InputFile, files: InputFile[], replace = false) =>
  finish(updateLibrary({ library, files, replace }));
const made = (kind: LibraryKind, ...files: InputFile[]) => ({
  name: 'L',
  bytes: update({ name: 'L', bytes: createLibrary(kind) }, files).library!,
});

describe('the librarian', () => {
  it('makes a module of each outermost macro', () => {
    const library = readMacroLibrary(made('macro', MACROS).bytes);
    expect(library.moduleNames()).toEqual(['OUTER', 'OTHER']);
    expect(library.module('OUTER')).toBe(OUTER);
  });

  it('replaces a module only when told to', () => {
    const [library, newer] = [made('object', object('A', 'X == 1')), object('A', 'Y == 1')];
    expect(update(library, [newer])).toMatchObject({ diagnostics: [{ ident: 'DUPMODULE' }] });
    const replaced = update(library, [newer], true);
    expect(replaced.modules).toEqual(['A']);
    expect(
      listLibrary({ name: 'L', bytes: replaced.library! }, { date: DATE, names: true }).lines.slice(
        3,
      ),
    ).toEqual(['Module A', '    Y', '']);
  });

  it('lists modules in order of name', () => {
    const { lines } = listLibrary(made('macro', MACROS), { date: DATE });
    expect(lines[0]).toBe(`Directory of MACRO library L on ${DATE}`);
    expect(lines.slice(3)).toEqual(['OTHER', 'OUTER']);
  });

  it('extracts modules as they were put in', () => {
    const module = object('A', 'X == 1');
    expect(extractModules(made('object', module, object('B', '')), ['a']).bytes).toEqual(
      module.bytes,
    );
    expect(textOf(extractModules(made('macro', MACROS), ['*U%E*']).bytes!)).toBe(OUTER);
  });

  it('deletes modules, or none if a name matches nothing', () => {
    expect(
      readLibrary(deleteModules(made('macro', MACROS), ['OU*']).library!).moduleNames(),
    ).toEqual(['OTHER']);
    const failed = deleteModules(made('macro', MACROS), ['OUTER', 'OTHE']);
    expect([idents(failed), failed.library]).toEqual([['NOMTCHFOU'], undefined]);
  });

  it.each([
    ['DUPGLOBAL', () => update(made('object', object('A', 'X == 1')), [object('B', 'X == 2')])],
    ['BADFORMAT', () => update(made('object'), [MACROS])],
    ['BADFORMAT', () => update(MACROS, [MACROS])],
    ['NOMTCHENDM', () => update(made('macro'), [MACROS, file('B.MAR', '.MACRO OPEN')])],
    ['NOMACFOUND', () => update(made('macro'), [file('B.MAR', 'NOP')])],
  ])('changes nothing after %s', (ident, attempt) => {
    const result = attempt();
    expect([idents(result), result.library]).toEqual([[ident], undefined]);
  });

  it('reads version 1 of the file format', () => {
    const { bytes } = file('', 'VAXCLUSTER LIBRARY\0\x01\x01\x01\0\0\0\x01M\0\0\0\0\x04\0\0\0text');
    expect(readMacroLibrary(bytes).module('M')).toBe('text');
  });
});
