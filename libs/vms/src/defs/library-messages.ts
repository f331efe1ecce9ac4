// The statuses of the run-time library: LIB$_, STR$_, OTS$_ and MTH$_.
import { defineMessages } from './status';

export const LIBRARY_MESSAGES = defineMessages('LIB', {
  NORMAL: [0x158001, 'normal successful completion'],
  STRTRU: [0x158011, 'string truncated'],
  ONEENTQUE: [0x158019, 'only one entry in queue'],
  KEYALRINS: [0x158021, 'key already inserted in tree'],
  FATERRLIB: [0x15820c, 'fatal error in library'],
  INSVIRMEM: [0x158214, 'insufficient virtual memory'],
  INPSTRTRU: [0x15821c, 'input string truncated'],
  INVSTRDES: [0x158224, 'invalid string descriptor'],
  INVARG: [0x158234, 'invalid argument(s)'],
  AMBKEY: [0x15823c, 'ambiguous keyword'],
  UNRKEY: [0x158244, 'unrecognized keyword'],
  BADBLOADR: [0x158264, 'bad block address'],
  BADBLOSIZ: [0x15826c, 'bad block size'],
  NOTFOU: [0x158274, 'not found'],
  ATTCONSTO: [0x15827c, 'attempt to continue from stop'],
  INSEF: [0x158294, 'insufficient event flags'],
  EF_ALRFRE: [0x15829c, 'event flag already free'],
  EF_ALRRES: [0x1582a4, 'event flag already reserved'],
  EF_RESSYS: [0x1582ac, 'event flag reserved to system'],
  KEYNOTFOU: [0x1582fc, 'key not found in tree'],
  WRONUMARG: [0x15835c, 'wrong number of arguments'],
  NOSUCHSYM: [0x158364, 'no such symbol'],
  INSCLIMEM: [0x15836c, 'insufficient CLI memory'],
  NOCLI: [0x15837c, 'no CLI present to perform function'],
  INVSYMNAM: [0x15838c, 'invalid symbol name'],
  ATTREQREF: [0x158394, 'attach request refused'],
  IVTIME: [0x1583dc, 'invalid time passed in, or computed'],
  ONEDELTIM: [0x1583e4, 'at least one delta time is required'],
  NEGTIM: [0x1583ec, 'a negative time was computed'],
  INVARGORD: [0x1583f4, 'invalid argument order'],
});

export const STRING_MESSAGES = defineMessages('STR', {
  ILLSTRCLA: [0x248054, 'illegal string class'],
  WRONUMARG: [0x248064, 'wrong number of arguments'],
  INSVIRMEM: [0x24806c, 'insufficient virtual memory'],
  STRTOOLON: [0x248074, 'string is too long (greater than 65535)'],
  TRU: [0x248200, 'truncation'],
  INVDELIM: [0x248210, 'invalid delimiter'],
  NOELEM: [0x248218, 'not enough delimited elements'],
  NEGSTRLEN: [0x248401, 'negative string length'],
  ILLSTRPOS: [0x248409, 'illegal string position'],
  ILLSTRSPE: [0x248411, 'illegal string specification'],
});

export const CONVERSION_MESSAGES = defineMessages('OTS', {
  OUTCONERR: [0x1781fc, 'output conversion error'],
  INPCONERR: [0x178204, 'input conversion error'],
});

export const MATH_MESSAGES = defineMessages('MTH', {
  INVARGMAT: [0x16828c, 'invalid argument to math library, user PC !XL'],
  UNDEXP: [0x168294, 'undefined exponentiation, user PC !XL'],
  LOGZERNEG: [0x16829c, 'logarithm of zero or negative value, user PC !XL'],
  SQUROONEG: [0x1682a4, 'square root of negative value, user PC !XL'],
  FLOOVEMAT: [0x1682c4, 'floating overflow in math library, user PC !XL'],
});

export const LIB = LIBRARY_MESSAGES.codes;
export const STR = STRING_MESSAGES.codes;
export const OTS = CONVERSION_MESSAGES.codes;
export const MTH = MATH_MESSAGES.codes;

/** The symbol tables that LIB$SET_SYMBOL and its kin can name. */
export const SYMBOL_TABLE = { LOCAL_SYM: 1, GLOBAL_SYM: 2 } as const;
export const SPAWN_FLAG_BITS = {
  NOWAIT: 0,
  NOCLISYM: 1,
  NOLOGNAM: 2,
  NOKEYPAD: 3,
  NOTIFY: 4,
  NOCONTROL: 5,
} as const;
