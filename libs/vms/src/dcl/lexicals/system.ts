// Lexical functions for processes and the node. Most ask $GETJPI, $GETSYI or $GETDVI, as any program could.
import { matchNegatable, syntaxError, trimBlanks } from '../../cli';
import { cnxmanFacility } from '../../cnxman';
import {
  CLI,
  DEVICE_BITS,
  DVI,
  hex,
  JOB_MODE,
  JPI,
  nameOf,
  PARAMETER_CELLS,
  SS,
  STATE,
  SYI,
  textOf,
  VmsError,
} from '../../defs';
import { fao, formatTime, type Frame, type Routine } from '../../exec';
import {
  askDevice,
  askProcess,
  askSystem,
  changePrivileges,
  longOf,
  PRIVILEGE_NAMES,
  type PrivilegeChange,
  privilegeMask,
  privilegeNames,
  quadOf,
} from '../../rtl';
import type { Context } from '../session';
import { truthText, type Value } from '../values';
import type { Arguments, Lexicals } from './lexical';

/** How an item's bytes are shown, by its name. Any other is an integer. */
const FORMS: readonly (readonly [RegExp, (bytes: Uint8Array) => Value])[] = [
  [/(NAME?|TERMINAL|ACCOUNT|VERSION|SWVERS|SWTYPE|HWTYPE)$/, textOf],
  [/PRIV$/, (bytes) => privilegeNames(quadOf(bytes)).join(',')],
  [/^(LOGINTIM|BOOTTIME|CLUSTER_FTIME)$/, (bytes) => formatTime(quadOf(bytes)) ?? ''],
  [/(^OWNER|PID|CSID)$/, (bytes) => (longOf(bytes) === 0 ? '' : hex(longOf(bytes)))],
  [/^(OWN)?UIC$/, (bytes) => fao('!%U', longOf(bytes))],
  [/^STATE$/, (bytes) => nameOf(STATE, longOf(bytes)) ?? ''],
  [/^CLUSTER_MEMBER$/, (bytes) => truthText((bytes[0] & 1) === 1)],
  [/^MODE$/, (bytes) => nameOf(JOB_MODE, longOf(bytes)) ?? ''],
];

/** How later versions of VMS number the models. Portable procedures ask. */
const HARDWARE_MODELS: Readonly<Record<number, number>> = { 780: 1, 750: 3, 730: 4 };

function* item(
  name: string,
  codes: Readonly<Record<string, number>>,
  ask: (code: number) => Routine<Uint8Array>,
): Routine<Value> {
  if (!Object.hasOwn(codes, name)) throw syntaxError(CLI.IVKEYW, name);
  const [, show = longOf] = FORMS.find(([names]) => names.test(name)) ?? [];
  return show(yield* ask(codes[name]));
}

function memberWith({ exec }: Frame, csid: string): string {
  const { members } = exec.stateOf(cnxmanFacility).status();
  const member = members.find((one) => one.csid === parseInt(csid, 16));
  if (!member) throw new VmsError(SS.NOSUCHNODE);
  return member.name;
}

function systemItem(args: Arguments, { frame }: Context): Value | Routine<Value> {
  const name = args.word(0);
  const node = args.word(2) === '' ? args.word(1) : memberWith(frame, args.word(2));
  const { parameters } = frame.exec;
  const isLocal = node === '' || node === parameters.SCSNODE;
  if (name === 'HW_MODEL') return HARDWARE_MODELS[parameters.MODEL];
  if (isLocal && Object.hasOwn(PARAMETER_CELLS.fields, name))
    return parameters[name as keyof typeof PARAMETER_CELLS.fields];
  return item(name, SYI, (code) => askSystem(frame, code, isLocal ? '' : node));
}

function* deviceItem(args: Arguments, { frame }: Context): Routine<Value> {
  const name = args.word(1);
  const ask = (code: number): Routine<Uint8Array> => askDevice(frame, code, args.word(0));
  if (name === 'EXISTS') return truthText(yield* succeeds(ask(DVI.UNIT)));
  const value = yield* item(name, DVI, ask);
  const isBit = name in DEVICE_BITS || (name.startsWith('TT_') && name !== 'TT_PAGE');
  return isBit ? truthText(value === 1) : value;
}

/** The context symbol holds the index that the scan has reached. Processes that may not be seen are passed. */
function* nextPid(args: Arguments, { frame, session }: Context): Routine<string> {
  const from = Number(session.findSymbol(args.text(0))?.value) || 0;
  for (const { pid, extendedPid } of frame.exec.processes
    .all()
    .map(({ pid, extendedPid }) => ({ pid, extendedPid }))) {
    const index = pid & 0xffff;
    if (index < from || !(yield* succeeds(askProcess(frame, JPI.PID, hex(extendedPid))))) continue;
    session.setSymbol(args.text(0), index + 1);
    return hex(extendedPid);
  }
  session.setSymbol(args.text(0), '');
  return '';
}

function* succeeds(work: Routine<unknown>): Routine<boolean> {
  try {
    yield* work;
    return true;
  } catch (error) {
    if (error instanceof VmsError) return false;
    throw error;
  }
}

function privilegesIn(args: Arguments): PrivilegeChange[] {
  const words = args.word(0).split(',').map(trimBlanks);
  return words.filter((word) => word !== '').map((word) => matchNegatable(word, PRIVILEGE_NAMES));
}

function holds({ pcb }: Frame, { name, isNegated }: PrivilegeChange): boolean {
  return (pcb.privileges & privilegeMask(name)) === (isNegated ? 0n : privilegeMask(name));
}

export const SYSTEM_LEXICALS: Lexicals = {
  F$GETDVI: {
    translates: true,
    parameters: ['device', 'item'],
    help: 'EXISTS, or an item of $GETDVI such as DEVNAM, DEVCLASS, TRM or TT_PAGE.',
    evaluate: deviceItem,
  },
  F$GETJPI: {
    parameters: ['[pid]', 'item'],
    help: 'An item of $GETJPI, such as PID, PRCNAM, USERNAME or ENQCNT. An empty PID means your own process.',
    evaluate: (args, { frame }) =>
      item(args.word(1), JPI, (code) => askProcess(frame, code, args.word(0))),
  },
  F$GETSYI: {
    parameters: ['item', '[node]', '[csid]'],
    help: 'An item of $GETSYI, such as NODENAME, VERSION or BOOTTIME, or a SYSGEN parameter.',
    evaluate: systemItem,
  },
  F$MODE: {
    parameters: [],
    help: 'INTERACTIVE, BATCH, NETWORK or OTHER.',
    evaluate: (_, { frame }) => item('MODE', JPI, (code) => askProcess(frame, code)),
  },
  F$PID: {
    parameters: ['context'],
    help: "The next process's PID, or empty after the last. Start with the context symbol empty.",
    takesSymbolName: true,
    evaluate: nextPid,
  },
  F$PRIVILEGE: {
    parameters: ['privileges'],
    help: 'TRUE if each privilege is enabled or, with NO in front, disabled.',
    evaluate: (args, { frame }) =>
      truthText(privilegesIn(args).every((privilege) => holds(frame, privilege))),
  },
  F$PROCESS: {
    parameters: [],
    help: "Your process's name.",
    evaluate: (_, { frame }) => frame.pcb.name,
  },
  F$SETPRV: {
    parameters: ['privileges'],
    help: 'Enables or disables privileges, and gives what they were.',
    *evaluate(args, { frame }) {
      const changes = privilegesIn(args);
      const names = changes.flatMap(({ name }) => privilegeNames(privilegeMask(name)));
      const before = names.map((name) =>
        holds(frame, { name, isNegated: false }) ? name : `NO${name}`,
      );
      yield* changePrivileges(frame, changes);
      return before.join(',');
    },
  },
  F$USER: {
    parameters: [],
    help: 'Your UIC.',
    evaluate: (_, { frame }) => fao('!%U', frame.pcb.uic),
  },
};
