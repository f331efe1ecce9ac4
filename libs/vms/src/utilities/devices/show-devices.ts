// SHOW DEVICES: the I/O database, a table for each class of device or a paragraph for each unit.
import type { Command } from '../../cli';
import { DEVICE_CLASS, hex, SS, type Ucb, VmsError } from '../../defs';
import { DEV, type Executive, fao, isA, isMailbox, UCB_STATUS, volumeOn } from '../../exec';
import { display, OUTPUT_QUALIFIER } from '../file-access';

const CLASS_NAMES = new Map<number, string>([
  [DEVICE_CLASS.DISK, 'Disk'],
  [DEVICE_CLASS.TERM, 'Terminal'],
  [DEVICE_CLASS.LP, 'Printer'],
  [DEVICE_CLASS.MAILBOX, 'Device'],
]);

const TRAITS: readonly (readonly [number, string])[] = [
  [DEV.ALL, 'allocated'],
  [DEV.MNT, 'mounted'],
  [DEV.REC, 'record-oriented device'],
  [DEV.FOD, 'file-oriented device'],
  [DEV.CCL, 'carriage control'],
  [DEV.SHR, 'shareable'],
  [DEV.MBX, 'mailbox device'],
  [DEV.ELG, 'error logging is enabled'],
];

function headingsFor({ deviceClass }: Ucb): string[] {
  const isDisk = deviceClass === DEVICE_CLASS.DISK;
  return [
    '',
    `Device                  Device           Error   Operations${isDisk ? ' Volume          Free' : ''}`,
    ` Name                   Status           Count    Completed${isDisk ? ' Label         Blocks' : ''}`,
  ];
}

const isOnline = (ucb: Ucb): boolean => isA(ucb, DEV.AVL) && (ucb.status & UCB_STATUS.ONLINE) !== 0;

function row(exec: Executive, ucb: Ucb): string {
  const { label, freeBlocks } = volumeOn(ucb, exec);
  const state = isA(ucb, DEV.MNT) ? 'Mounted' : isOnline(ucb) ? 'Online' : 'Offline';
  const status = state + (isA(ucb, DEV.ALL) ? ' alloc' : '');
  return fao(
    '!24AS!16AS!6UL!13UL!AS',
    `${exec.devices.nameOf(ucb)}:`,
    status,
    ucb.errorCount,
    ucb.operationCount,
    label && fao(' !9AS!11UL', label, freeBlocks),
  );
}

function protectionText(denied: number): string {
  const rights = (shift: number): string =>
    [...'RWLP'].filter((_, bit) => ((denied >> (shift + bit)) & 1) === 0).join('');
  return [...'SOGW'].map((category, index) => `${category}:${rights(4 * index)}`).join(',');
}

function paragraph(exec: Executive, ucb: Ucb): string[] {
  const { devices, processes } = exec;
  const owner = ucb.ownerPid === 0 ? undefined : processes.withPid(ucb.ownerPid);
  const { ownerUic, protection } = devices.rightsOf(ucb);
  const traits = TRAITS.filter(([mask]) => isA(ucb, mask)).map(([, text]) => text);
  const { label: volume, totalBlocks, freeBlocks } = volumeOn(ucb, exec);
  const field = (label: string, value: string | number, width: number): string =>
    `    ${label} ${String(value).padStart(width - label.length - 1)}`;
  const pair = (...[a, b, c, d]: [string, string | number, string, string | number]): string =>
    field(a, b, 32) + field(c, d, 39);
  return [
    '',
    `${CLASS_NAMES.get(ucb.deviceClass) ?? 'Device'} ${devices.nameOf(ucb)}: is ${[isOnline(ucb) ? 'online' : 'offline', ...traits].join(', ')}.`,
    '',
    pair('Error count', ucb.errorCount, 'Operations completed', ucb.operationCount),
    pair('Owner process', `"${owner?.name ?? ''}"`, 'Owner UIC', fao('!%U', ownerUic)),
    pair('Owner process ID', hex(owner?.extendedPid ?? 0), 'Dev Prot', protectionText(protection)),
    pair('Reference count', ucb.referenceCount, 'Default buffer size', ucb.bufferBytes),
    ...(totalBlocks === 0 ? [] : [field('Total blocks', totalBlocks, 32)]),
    ...(volume === '' ? [] : [pair('Volume label', `"${volume}"`, 'Free blocks', freeBlocks)]),
  ];
}

/** A whole name or a logical name means one unit, and the start of a name all that begin so. */
function select(exec: Executive, given: string): Ucb[] {
  const { devices, logicalNames } = exec;
  const name = given.replace(/:$/, '');
  if (/\d$/.test(name) || (name !== '' && logicalNames.translate(name) !== undefined))
    return [devices.find(name)];
  const order = (one: Ucb, other: Ucb): number => {
    const [first, second] = [one, other].map((ucb) => devices.controllerOf(ucb).name);
    if (one.deviceClass !== other.deviceClass) return one.deviceClass - other.deviceClass;
    return first === second ? one.unit - other.unit : first < second ? -1 : 1;
  };
  return devices
    .units()
    .filter((ucb) =>
      name === '' ? !isMailbox(ucb) : devices.nameOf(ucb).startsWith(name.replace(/^_/, '')),
    )
    .sort(order);
}

export const showDevices: Command = {
  name: 'SHOW DEVICES',
  help: "Shows this node's devices, or those whose names start as given. Mailboxes are shown only by name, such as MB.",
  parameters: [{ name: 'Device', isOptional: true }],
  qualifiers: {
    ALLOCATED: { help: 'Only those that are allocated.' },
    BRIEF: { help: 'A line for each, which is the default.' },
    FULL: { help: 'With owner, protection and reference count.' },
    MOUNTED: { help: 'Only those that are mounted.' },
    OUTPUT: OUTPUT_QUALIFIER,
  },
  *run(frame, command) {
    const { exec } = frame;
    const units = select(exec, command.parameter(0))
      .filter((ucb) => !command.has('ALLOCATED') || isA(ucb, DEV.ALL))
      .filter((ucb) => !command.has('MOUNTED') || isA(ucb, DEV.MNT));
    if (units.length === 0) throw new VmsError(SS.NOSUCHDEV);
    const lines = units.flatMap((ucb, index) => {
      if (command.has('FULL')) return paragraph(exec, ucb);
      const startsClass = ucb.deviceClass !== units[index - 1]?.deviceClass;
      return [...(startsClass ? headingsFor(ucb) : []), row(exec, ucb)];
    });
    yield* display(frame, 'SHOW', command.value('OUTPUT'), lines);
  },
};
