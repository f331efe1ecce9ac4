// SHOW LOCK and SHOW RESOURCE: this node's part of the lock database.
import type { ParsedCommand } from '../../../cli';
import {
  ENQ_FLAG_BITS,
  hex,
  inRows,
  LKB,
  type Lkb,
  LKB_STATUS_BITS,
  LOCK_MODE,
  LOCK_STATE,
  masksOf,
  MAX_RESOURCE_NAME_BYTES,
  PCB,
  RSB,
  type Rsb,
  RSB_STATUS_BITS,
  textOf,
  upcase,
} from '../../../defs';
import { S0_BASE } from '../../../exec';
import { BREATHER, type Display, type SdaCommand, sdaError } from '../command';
import { evaluate } from '../expression';
import { asciiOf, bitNames, codeName, longwordsOf, title } from '../layout';
import { queueAt } from '../queues';
import type { Session } from '../session';

const { MSTCPY } = masksOf(LKB_STATUS_BITS);
const { DIRENTRY, VALINVLD, NOMASTER } = masksOf(RSB_STATUS_BITS);
const MODES = ['Kernel mode', 'Exec. mode', 'Super. mode', 'User mode'];
const INDEX_MASK = 0xffff;
const SLOTS_BETWEEN_BREATHERS = 4096;
const NAME_QUALIFIER = {
  help: 'Shows only those whose resource name starts with this.',
  value: 'required',
} as const;

const modeName = (mode: number): string => codeName(LOCK_MODE, mode);
const nameOfResource = ({ name, nameLength }: Rsb): Uint8Array =>
  name.subarray(0, Math.min(nameLength, MAX_RESOURCE_NAME_BYTES));

/** Four lines, with the name in hexadecimal and as text, and a note to the right of each. */
function nameLines(rsb: Rsb, notes: readonly string[]): string[] {
  const name = new Uint8Array(MAX_RESOURCE_NAME_BYTES + 1);
  name.set(nameOfResource(rsb));
  const labels = [
    'Resource:',
    ` Length   ${`${rsb.nameLength}`.padStart(2)}`,
    ` ${MODES[rsb.accessMode & 3]}`,
    rsb.group === 0 ? ' System' : ` Group   ${rsb.group.toString(8).padStart(3, '0')}`,
  ];
  return labels.map((label, row) => {
    const bytes = name.subarray(8 * row, 8 * row + 8);
    return `${label.padEnd(15)}${longwordsOf(bytes)}    ${asciiOf(bytes)}  ${notes.at(row) ?? ''}`;
  });
}

function standing({ state, grantedMode, requestedMode }: Lkb): string[] {
  const granted = `Granted at    ${modeName(grantedMode)}`;
  if (state === LOCK_STATE.GRANTED) return [granted, ''];
  if (state === LOCK_STATE.CONVERT) return [`Converting to ${modeName(requestedMode)}`, granted];
  const waiting = `Waiting for   ${modeName(requestedMode)}`;
  return [waiting, state === LOCK_STATE.WAITING ? '' : codeName(LOCK_STATE, state)];
}

function copyLine(lkb: Lkb, rsb: Rsb): string {
  const other = `copy of lock ${hex(lkb.remoteId)} on system`;
  if ((lkb.status & MSTCPY) !== 0) return `Master ${other} ${hex(lkb.csid)}`;
  if ((rsb.status & NOMASTER) !== 0) return 'Process copy of a lock whose master is not yet known';
  return rsb.masterCsid === 0 ? 'Local copy' : `Process ${other} ${hex(rsb.masterCsid)}`;
}

function lockLines(session: Session, lkb: Lkb): string[] {
  const rsb = session.at(RSB, lkb.resource);
  const words = (bits: Record<string, number>, value: number): string[] =>
    inRows(
      bitNames(bits, value).map((name) => `${name.padEnd(7)} `),
      3,
    );
  const flags = words(ENQ_FLAG_BITS, lkb.flags);
  const status = words(LKB_STATUS_BITS, lkb.status);
  const [first, second] = standing(lkb);
  const rows = [
    [`Lock id:  ${hex(lkb.id)}`, `PID:    ${hex(lkb.pid)}`],
    [`Par. id:  ${hex(lkb.parent === 0 ? 0 : session.at(LKB, lkb.parent).id)}`, first],
    [`Sublocks: ${`${lkb.sublockCount}`.padStart(8)}`, second],
    [`LKB:      ${hex(lkb.address)}`, lkb.blockingAst === 0 ? '' : 'BLKAST'],
  ];
  const noted = (label: string, lines: readonly string[], row: number): string =>
    (row === 0 ? label : '').padEnd(9) + (lines.at(row) ?? '');
  return [
    '',
    ...rows.map(
      ([left, middle], row) => `${left}   ${middle.padEnd(19)}${noted('Flags:', flags, row)}`,
    ),
    ...nameLines(
      rsb,
      rows.map((_, row) => noted('Status:', status, row)),
    ),
    copyLine(lkb, rsb),
  ];
}

function lockAtIndex(session: Session, index: number): Lkb | undefined {
  if (index === 0 || index > session.cell('LCK$GL_MAXID')) return undefined;
  const entry = session.system.readLong(session.cell('LCK$GL_IDTBL') + 4 * index);
  return entry >= S0_BASE ? session.at(LKB, entry) : undefined;
}

/** The index alone will do. */
function lockWithId(session: Session, text: string): Lkb {
  const id = evaluate(session, text);
  const lkb = lockAtIndex(session, id & INDEX_MASK);
  if (!lkb || (lkb.id !== id && id > INDEX_MASK))
    throw sdaError(`NOLOCK, no lock with ID ${hex(id)}`);
  return lkb;
}

function isWanted(rsb: Rsb, command: ParsedCommand): boolean {
  return upcase(textOf(nameOfResource(rsb))).startsWith(upcase(command.value('NAME') ?? ''));
}

export const showLock: SdaCommand = {
  name: 'SHOW LOCK',
  help: "Shows one of this node's locks, or all of them.\nA lock whose owner and master are on different nodes has a process copy on one and a master copy on the other.",
  parameters: [{ name: 'Lock_id', form: 'rest', isOptional: true }],
  qualifiers: { ALL: { help: 'Shows every lock. This is the default.' }, NAME: NAME_QUALIFIER },
  *show(session, command) {
    const one = command.parameter(0) === '' ? undefined : lockWithId(session, command.parameter(0));
    yield* title('Lock database');
    if (one) return yield* lockLines(session, one);
    let isEmpty = true;
    for (let index = 1; index <= Math.min(session.cell('LCK$GL_MAXID'), INDEX_MASK); index++) {
      const lkb = lockAtIndex(session, index);
      if (index % SLOTS_BETWEEN_BREATHERS === 0) yield BREATHER;
      if (!lkb || !isWanted(session.at(RSB, lkb.resource), command)) continue;
      yield* lockLines(session, lkb);
      isEmpty = false;
    }
    if (isEmpty) yield '*** No locks ***';
  },
};

export function* processLockLines(session: Session): Display {
  const entries = queueAt(session.system, session.pcb.address + PCB.offset.lockQueue);
  yield* title('Lock data');
  for (const entry of entries)
    yield* lockLines(session, session.at(LKB, entry - LKB.offset.ownerQueue));
  if (entries.length === 0) yield '*** No locks ***';
}

const QUEUES: readonly (readonly [
  heading: string,
  offset: number,
  modes: (lkb: Lkb) => number[],
])[] = [
  [
    'Granted queue (Lock ID / Gr mode):',
    RSB.offset.grantedQueue,
    (lkb): number[] => [lkb.grantedMode],
  ],
  [
    'Conversion queue (Lock ID / Gr/Rq mode):',
    RSB.offset.conversionQueue,
    (lkb): number[] => [lkb.grantedMode, lkb.requestedMode],
  ],
  [
    'Waiting queue (Lock ID / Rq mode):',
    RSB.offset.waitQueue,
    (lkb): number[] => [lkb.requestedMode],
  ],
];

function* resourceLines(session: Session, rsb: Rsb): Display {
  const has = (mask: number): boolean => (rsb.status & mask) !== 0;
  const count = (value: number, width: number): string => `${value}`.padStart(width);
  yield* [
    '',
    `Address of RSB:  ${hex(rsb.address)}  Group grant mode:       ${modeName(rsb.groupMode)}`,
    `Parent RSB:      ${hex(rsb.parent)}  Conversion grant mode:  ${modeName(rsb.conversionMode)}`,
    `Sub-RSB count:   ${count(rsb.subresourceCount, 8)}  BLKAST count:     ${count(rsb.blockingAstCount, 8)}`,
    `Value block:   ${longwordsOf(rsb.value)}   Seq. #:  ${hex(rsb.valueSequence)}  ${has(VALINVLD) ? 'Not valid' : ''}`,
    ...nameLines(rsb, [
      '',
      `       CSID:  ${has(NOMASTER) ? 'unknown' : hex(rsb.masterCsid)}`,
      has(DIRENTRY) ? '       Directory entry' : '',
    ]),
  ];
  for (const [heading, offset, modesOf] of QUEUES) {
    yield* ['', heading];
    const locks = queueAt(session.system, rsb.address + offset).map((entry) => {
      const lkb = session.at(LKB, entry - LKB.offset.stateQueue);
      return `     ${hex(lkb.id)}  ${modesOf(lkb).map(modeName).join('/').padEnd(9)}`;
    });
    yield* locks.length > 0 ? inRows(locks, 3) : ['     *** EMPTY QUEUE ***'];
  }
}

export const showResource: SdaCommand = {
  name: 'SHOW RESOURCE',
  help: "Shows the resources that this node knows, each with its value block and three queues.\nCSID is that of the master, or 0 if this node is the master. Only the master's queues have every lock.",
  qualifiers: {
    ALL: { help: 'Shows every resource. This is the default.' },
    LOCKID: { help: 'Shows the resource of this lock.', value: 'required' },
    NAME: NAME_QUALIFIER,
  },
  *show(session, command) {
    const id = command.value('LOCKID');
    const addresses = id
      ? [lockWithId(session, id).resource]
      : queueAt(session.system, session.addressOf('LCK$GL_RSBLIST')).map(
          (entry) => entry - RSB.offset.resourceList,
        );
    const wanted = addresses
      .map((address) => session.at(RSB, address))
      .filter((rsb) => isWanted(rsb, command));
    yield* title('Resource database');
    for (const rsb of wanted) yield* resourceLines(session, rsb);
    if (wanted.length === 0) yield '*** No resources ***';
  },
};
