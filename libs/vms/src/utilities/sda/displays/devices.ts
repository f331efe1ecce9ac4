// SHOW DEVICE and SHOW PROCESS/CHANNEL: the I/O database.
import {
  CCB,
  CRB,
  CTL,
  CTL_ADDRESS,
  DDB,
  type Ddb,
  DDT,
  DEVICE_BITS,
  DYN,
  hex,
  IO_FUNCTION,
  IRP,
  nameOf,
  ORB,
  printable,
  UCB,
  type Ucb,
  UCB_STATUS_BITS,
  VEC,
} from '../../../defs';
import { type Display, type SdaCommand, sdaError } from '../command';
import { evaluate } from '../expression';
import { bitNames, type Fact, MODE_NAMES, table, title, twoColumns } from '../layout';
import { listFrom, queueAt } from '../queues';
import type { Session } from '../session';
import { uicText } from './process-blocks';

const FUNCTION_CODE_MASK = 0x3f;

const unitName = (session: Session, ucb: Ucb): string =>
  printable(`${session.at(DDB, ucb.ddb).name}${ucb.unit}`);

function unitsOf(session: Session, ddb: Ddb): Ucb[] {
  return listFrom(ddb.firstUnit, (address) => session.at(UCB, address).next)
    .map((address) => session.at(UCB, address))
    .sort((one, other) => one.unit - other.unit);
}

function controllerLines(session: Session, ddb: Ddb): string[] {
  const ddt = session.at(DDT, ddb.ddt);
  const vector = session.at(VEC, ddb.crb + CRB.offset.vector);
  const routine = (name: string, address: number): string =>
    `${name.padEnd(25)}${hex(address)}    ${session.symbols.nameOf(address) ?? ''}`;
  return [
    ...title(`Controller: ${printable(ddb.name)}`),
    ...twoColumns([
      ['DDB address', hex(ddb.address)],
      ['Driver name', printable(ddb.driverName)],
      ['CRB address', hex(ddb.crb)],
      ['IDB address', hex(vector.idb)],
      ['DDT address', hex(ddb.ddt)],
      ['FDT address', hex(ddt.functionTable)],
    ]),
    routine('Start I/O routine', ddt.startIo),
    routine('Cancel I/O routine', ddt.cancel),
    routine('Interrupt service', vector.serviceRoutine),
  ];
}

function unitFacts(session: Session, ucb: Ucb): Fact[] {
  const orb = session.at(ORB, ucb.orb);
  return [
    ['Owner UIC', uicText(orb.ownerUic)],
    ['Owner PID', hex(ucb.ownerPid)],
    ['Protection', hex(orb.protection, 4)],
    ['Class/Type', `${hex(ucb.deviceClass, 2)}/${hex(ucb.deviceType, 2)}`],
    ['Def. buf. size', ucb.bufferBytes],
    ['DEVDEPEND', hex(ucb.dependent)],
    ['DEVDEPND2', hex(ucb.dependent2)],
    ['DEVSTS', hex(ucb.deviceStatus, 4)],
    ['FIPL/DIPL', `${hex(ucb.forkIpl, 2)}/${hex(ucb.deviceIpl, 2)}`],
    ['Operation count', ucb.operationCount],
    ['Error count', ucb.errorCount],
    ['Reference count', ucb.referenceCount],
    ['BOFF', hex(ucb.byteOffset, 4)],
    ['Byte count', hex(ucb.byteCount, 4)],
    ['SVAPTE', hex(ucb.buffer)],
    ['ORB address', hex(ucb.orb)],
    ['DDB address', hex(ucb.ddb)],
    ['AMB address', hex(ucb.associatedMailbox)],
  ];
}

function requestLines(session: Session, ucb: Ucb): string[] {
  const waiting = queueAt(session.system, ucb.address + UCB.offset.ioQueue);
  const rows = [...new Set([ucb.currentIrp, ...waiting])]
    .filter((address) => address !== 0)
    .map((address) => {
      const { pid, modeAndFlags, channel, func, eventFlag, ast, iosb } = session.at(IRP, address);
      return [
        `${address === ucb.currentIrp ? 'C' : ' '} ${hex(address)}`,
        hex(pid),
        'KESU'[modeAndFlags & 3],
        hex(channel, 4),
        `${hex(func, 4)} ${nameOf(IO_FUNCTION, func & FUNCTION_CODE_MASK) ?? ''}`,
        eventFlag,
        hex(ast),
        hex(iosb),
      ];
    });
  if (rows.length === 0) return ['', '        *** I/O request queue is empty ***'];
  return [
    '',
    'I/O request queue',
    ...table(['  IRP', 'PID', 'MODE', 'CHAN', 'FUNC', 'EFN', 'AST', 'IOSB'], rows),
  ];
}

function* unitLines(session: Session, ucb: Ucb): Display {
  const names = (bits: Record<string, number>, value: number): string =>
    `${hex(value)} ${bitNames(bits, value).join().toLowerCase()}`;
  yield* [
    '',
    `${unitName(session, ucb).padEnd(48)}UCB address:  ${hex(ucb.address)}`,
    '',
    `Device status:   ${names(UCB_STATUS_BITS, ucb.status)}`,
    `Characteristics: ${names(DEVICE_BITS, ucb.characteristics)}`,
    '',
    ...twoColumns(unitFacts(session, ucb)),
  ];
  yield* requestLines(session, ucb);
}

export const showDevice: SdaCommand = {
  name: 'SHOW DEVICE',
  help: 'Shows controllers, their units, and the requests that each unit has; C marks the one in progress.\nA name such as TT or TTA means several devices, and TTA0 one.',
  parameters: [{ name: 'Device', isOptional: true }],
  qualifiers: {
    ADDRESS: { help: 'Shows the unit whose UCB is at this address.', value: 'required' },
  },
  *show(session, command) {
    const address = command.value('ADDRESS');
    if (address !== undefined) {
      const ucb = session.at(UCB, evaluate(session, address));
      if (ucb.type !== DYN.UCB) throw sdaError(`NOTUCB, there is no UCB at ${hex(ucb.address)}`);
      return yield* unitLines(session, ucb);
    }
    const name = command.parameter(0).replace(/^_?(\w+\$)?|:$/g, '');
    const [, start, unit] = /^(\D*)(.*)$/.exec(name) ?? [];
    const found = listFrom(session.cell('IOC$GL_DEVLIST'), (ddb) => session.at(DDB, ddb).next)
      .map((ddb) => session.at(DDB, ddb))
      .filter((ddb) => ddb.name.startsWith(start))
      .map((ddb) => ({
        ddb,
        units: unitsOf(session, ddb).filter((ucb) => !unit || ucb.unit === Number(unit)),
      }))
      .filter(({ units }) => !unit || units.length > 0)
      .reverse();
    if (found.length === 0) throw sdaError(`NOSUCHDEV, no such device ${name}`);
    yield* title('I/O data structures');
    const rows = found.map(({ ddb, units }) => [
      hex(ddb.address),
      printable(ddb.name),
      printable(ddb.driverName),
      units.length,
    ]);
    yield* table(['DDB', 'Controller', 'Driver', 'Units'], rows);
    for (const { ddb, units } of found) {
      yield* controllerLines(session, ddb);
      for (const ucb of units) yield* unitLines(session, ucb);
    }
  },
};

export function channelLines(session: Session): Display {
  const { channelTable, channelCount } = CTL.at(session.memory, CTL_ADDRESS);
  const rows = Array.from({ length: channelCount }, (_, index) => {
    const channel = (index + 1) * CCB.lengthBytes;
    const { modePlusOne, window, pendingCount, ucb } = CCB.at(
      session.memory,
      channelTable - channel,
    );
    if (modePlusOne === 0) return [];
    const status = pendingCount > 0 ? `Busy (${pendingCount})` : '';
    const device = `${unitName(session, session.at(UCB, ucb))}:`;
    return [[hex(channel, 4), hex(window), MODE_NAMES[(modePlusOne - 1) & 3], status, device]];
  });
  const headings = ['Channel', 'Window', 'Mode', 'Status', 'Device/file accessed'];
  return [...title('Process active channels'), ...table(headings, rows.flat())];
}
