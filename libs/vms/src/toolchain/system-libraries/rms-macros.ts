// The RMS macros, made from the definitions of its control blocks:
//   $FAB        lays a block down as data        $OPEN, $GET ...  call a service with a block
//   $FAB_STORE  changes its fields at run time
import {
  type Block,
  FAB,
  NAM,
  RAB,
  RMS_BLOCK_ID,
  XABDAT,
  XABFHC,
  XABPRO,
  XABRDT,
} from '../../defs';
import { macroModule, type LibraryModule } from '../librarian/library-file';
import { macroText } from './service-macros';

/**
 * Keywords are in the order of the macro's arguments. `#` marks a number, `*` a list of option
 * names, `:` one of several names, `'` a text, `%` a protection code and `@` a UIC. The rest are addresses.
 */
const BLOCKS: Readonly<Record<keyof typeof RMS_BLOCK_ID, readonly [Omit<Block, 'at'>, string]>> = {
  FAB: [
    FAB,
    `*FAC *SHR FNA 'FNM #FNS DNA 'DNM #DNS #RTV :ORG *RAT *FOP XAB #MRS #CTX #ALQ #DEQ :RFM=VAR #MRN
     #FSZ #BLS #BKS NAM #GBC`,
  ],
  RAB: [
    RAB,
    ':RAC *ROP UBF #USZ RBF #RSZ #BKT KBF PBF #KSZ #PSZ RHB FAB #MBF #MBC #TMO #CTX #KRF XAB',
  ],
  NAM: [NAM, 'RSA #RSS ESA #ESS *NOP RLF'],
  XABDAT: [XABDAT, 'NXT'],
  XABFHC: [XABFHC, 'NXT'],
  XABPRO: [XABPRO, '%PRO=N @UIC NXT'],
  XABRDT: [XABRDT, 'NXT'],
};

const SERVICES = {
  FAB: 'CLOSE CREATE DISPLAY ENTER ERASE EXTEND MODIFY OPEN PARSE REMOVE SEARCH',
  RAB: `CONNECT DELETE DISCONNECT FIND FLUSH FREE GET NXTVOL PUT READ RELEASE REWIND SPACE TRUNCATE
        UPDATE WAIT WRITE`,
};

const DATA_DIRECTIVES: Readonly<Record<string, string>> = { B: '.BYTE', W: '.WORD', L: '.LONG' };

interface Keyword {
  mark: string;
  name: string;
  defaultValue: string;
}

const wordsIn = (text: string): string[] => text.trim().split(/\s+/);

function keywordOf(description: string): Keyword {
  const [, mark, name, defaultValue = ''] = /^(\W?)(\w+)(?:=(\w+))?$/.exec(description) ?? [];
  return { mark, name, defaultValue };
}

function fieldNamed(
  { fields }: Omit<Block, 'at'>,
  name: string,
): { offset: number; letter: string } {
  const [[offset, { letter }]] = Object.values(fields).filter((field) => field[2] === name);
  return { offset, letter };
}

/** The lines that work out a field's value, and the expression that then stands for it. */
function valueOf(prefix: string, { mark, name }: Keyword): [lines: string[], value: string] {
  if (mark === '*') return [[`$$OPTIONS\t${prefix}$,<${name}>`], '$$BITS'];
  if (mark === '%') return [[`$$PROTECTION\t${name}`], '$$BITS'];
  if (mark === '@') return [[`$$UIC\t${name}`], '$$BITS'];
  return [[], mark === ':' ? `${prefix}$C_'${name}` : name];
}

function initialField(block: Omit<Block, 'at'>, keyword: Keyword): string[] {
  const { mark, name } = keyword;
  const place = (field: string, value: string, directive?: string): string[] => {
    const { offset, letter } = fieldNamed(block, field);
    return [`. = $$BLOCK+${offset}`, `${directive ?? DATA_DIRECTIVES[letter]}\t${value}`];
  };
  if (mark === "'") {
    const [address, size] = ['A', 'S'].map((letter) => name.slice(0, -1) + letter);
    return [
      `$$FILE_NAME\t<${name}>`,
      ...place(address, '$$NAME', '.ADDRESS'),
      ...place(size, '$$SIZE'),
    ];
  }
  const [lines, value] = valueOf(block.prefix, keyword);
  return [...lines, ...place(name, value, mark === '' ? '.ADDRESS' : undefined)];
}

function storedField(block: Omit<Block, 'at'>, keyword: Keyword): string[] {
  const { mark, name } = keyword;
  const { offset, letter } = fieldNamed(block, name);
  if (mark === '') return [`$$ADDRESS\t<${name}>,${offset}(R0)`];
  const move = (operand: string): string => `MOV${letter}\t${operand},${offset}(R0)`;
  if (mark === '#') return [move(name)];
  const [lines, value] = valueOf(block.prefix, keyword);
  return [
    `$$IS_OPERAND\t<${name}>`,
    '.IF\tNE,$$OPERAND',
    move(name),
    '.IFF',
    ...lines,
    move(`#${value}`),
    '.ENDC',
  ];
}

function ifGiven(keywords: readonly Keyword[], linesFor: (keyword: Keyword) => string[]): string[] {
  return keywords.flatMap((keyword) => [
    `.IF\tNB,<${keyword.name}>`,
    ...linesFor(keyword),
    '.ENDC',
  ]);
}

function blockMacro(name: keyof typeof BLOCKS): string {
  const [block, description] = BLOCKS[name];
  const keywords = wordsIn(description).map(keywordOf);
  const formals = keywords.map(
    (keyword) => keyword.name + (keyword.defaultValue && `=${keyword.defaultValue}`),
  );
  return macroText(`$${name}`, formals.join(), [
    `$${name}DEF`,
    '$$BLOCK = .',
    `.BYTE\t${RMS_BLOCK_ID[name]},${block.lengthBytes}`,
    ...ifGiven(keywords, (keyword) => initialField(block, keyword)),
    `. = $$BLOCK+${block.lengthBytes}`,
  ]);
}

/** It leaves the block's address in R0. */
function storeMacro(name: keyof typeof BLOCKS): string {
  const [block, description] = BLOCKS[name];
  const keywords = wordsIn(description)
    .map(keywordOf)
    .filter(({ mark }) => mark !== "'");
  const formals = [`${block.prefix}=R0`, ...keywords.map((keyword) => keyword.name)];
  return macroText(`$${name}_STORE`, formals.join(), [
    `$${name}DEF`,
    `$$ADDRESS\t<${block.prefix}>,R0`,
    ...ifGiven(keywords, (keyword) => storedField(block, keyword)),
  ]);
}

export function rmsMacros(): LibraryModule[] {
  const blocks = (Object.keys(BLOCKS) as (keyof typeof BLOCKS)[]).flatMap((name) => [
    macroModule(`$${name}`, () => blockMacro(name)),
    macroModule(`$${name}_STORE`, () => storeMacro(name)),
  ]);
  const services = Object.entries(SERVICES).flatMap(([block, names]) =>
    wordsIn(names).map((name) =>
      macroModule(`$${name}`, () =>
        macroText(`$${name}`, `${block},ERR,SUC`, [`$$RMS_CALL\t${name},<${block}>,<ERR>,<SUC>`]),
      ),
    ),
  );
  return [...blocks, ...services];
}
