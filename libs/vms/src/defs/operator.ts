// Messages to and from OPCOM, as $SNDOPR takes them and as they lie in its mailbox.
import { defineBlock, type View } from './block';
import { byte, counted, long, padded, quad, word } from './fields';
import { defineMessages } from './status';
import { bitSymbols, prefixed, starlet } from './symbols';

/** The first byte of what a program gives to $SNDOPR. */
export const OPERATOR_REQUEST = {
  TERME: 1,
  LOGI: 2,
  RQST: 3,
  REPLY: 4,
  CANCEL: 5,
  STATUS: 6,
} as const;

/** The first word of a message in OPCOM's mailbox, or from OPCOM. The last four are our own. */
export const OPERATOR_MESSAGE = {
  OPRQST: 8,
  OPREPLY: 9,
  NOTICE: 0x100,
  PEER: 0x101,
  REVIEW: 0x102,
  REMIND: 0x103,
} as const;

/** What the second byte of a TERME request asks for. TEMPORARY is our own. */
export const OPERATOR_ENABLING = { DISABLE: 0, ENABLE: 1, TEMPORARY: 2 } as const;
/** OPC$L_MS_RQSTID of a LOGI request. */
export const LOG_ACTION = { INITLOG: 0, CLOSELOG: 1 } as const;

const SITE_CLASS_BITS = Object.fromEntries(
  Array.from({ length: 12 }, (_, index) => [`OPER${index + 1}`, 12 + index]),
);

/** The kinds of operator, by the names that commands use. */
// prettier-ignore
export const OPERATOR_CLASS_BITS = {
  CENTRAL: 0, PRINTER: 1, TAPES: 2, DISKS: 3, DEVICES: 4, CARDS: 5, NETWORK: 6, CLUSTER: 7,
  SECURITY: 8, ...SITE_CLASS_BITS,
} as const;
export type OperatorClass = keyof typeof OPERATOR_CLASS_BITS;
export const ALL_OPERATOR_CLASSES = 0xfff1ff;

export const MAX_OPERATOR_MESSAGE_BYTES = 986;

/** What $SNDOPR puts in front of a program's message, so that OPCOM can believe it. */
export const OPERATOR_SENDER = defineBlock('OPS', 38, {
  type: [0, word, 'TYPE'],
  replyUnit: [2, word, 'MBXUNIT'],
  privileges: [4, quad, 'PRIV'],
  uic: [12, long, 'UIC'],
  username: [16, padded(12), 'USERNAME'],
  account: [28, padded(8), 'ACCOUNT'],
  priority: [36, byte, 'PRI'],
});

/** The start of a program's message. Its fields overlap, and the request code says which apply. */
export const OPERATOR_BUFFER = defineBlock('OPC', 26, {
  /** The request code, and above it 24 bits of operator classes or of OPERATOR_ENABLING. */
  head: [0, long, 'MS_HEAD'],
  request: [0, byte, 'MS_TYPE'],
  status: [2, word, 'MS_STATUS'],
  /** A request's identification, or the classes of a TERME request. */
  id: [4, long, 'MS_RQSTID'],
  unit: [8, word, 'MS_OUNIT'],
  /** Counted. */
  controller: [10, counted(16), 'MS_ONAME'],
});
export type OperatorBuffer = View<typeof OPERATOR_BUFFER>;
/** Where the text starts: in a request or OPCOM's answer, and in an operator's reply. */
export const OPERATOR_TEXT_OFFSET = { request: 8, reply: 26 } as const;

export const OPERATOR_MESSAGES = defineMessages('OPCOM', {
  TERMENAB: [0x58001, 'operator has been enabled'],
  LOGINIT: [0x58009, 'logfile has been initialized'],
  TERMDSBL: [0x58011, 'operator has been disabled'],
  RQSTABORT: [0x5801c, 'request was aborted by operator'],
  RQSTPEND: [0x58021, 'request is pending by operator'],
  RQSTCMPLTE: [0x58029, 'request was completed by operator'],
  LOGFAIL: [0x58034, 'logfile could not be written'],
  NOSUCHRQST: [0x58044, 'no such request'],
  NOPERATOR: [0x58061, 'no operator coverage'],
  UNKNOPR: [0x5806c, 'this terminal is not an operator terminal'],
  DEVNOTERM: [0x58074, 'device is not a terminal'],
  ILLRQST: [0x5807c, 'illegal operator request'],
  RQSTCAN: [0x58084, 'request was canceled'],
  OPRNOTIF: [0x58089, 'operator has been notified'],
  OPERSTS: [0x580c3, 'operator status'],
});
export const OPC = OPERATOR_MESSAGES.codes;

// prettier-ignore
export const OPERATOR_MODULES = [
  starlet('OPCMSG', prefixed('OPC$_', OPC)),
  starlet(
    'OPC',
    prefixed('OPC$_', OPC),
    prefixed('OPC$_RQ_', OPERATOR_REQUEST),
    prefixed('OPC$K_', LOG_ACTION),
    prefixed('OPC$', {
      B_MS_TYPE: 0, B_MS_TARGET: 1, B_MS_ENAB: 1, W_MS_STATUS: 2, L_MS_RQSTID: 4, L_MS_RPLYID: 4,
      L_MS_MASK: 4, L_MS_TEXT: 8, W_MS_OUNIT: 8, T_MS_ONAME: 10, L_MS_OTEXT: 26,
    }),
    bitSymbols('OPC', prefixed('NM_', {
      CENTRL: 0, PRINT: 1, TAPES: 2, DISKS: 3, DEVICE: 4, CARDS: 5, NTWORK: 6, CLUSTER: 7,
      SECURITY: 8, ...SITE_CLASS_BITS,
    })),
  ),
];
