// SET TERMINAL and SHOW TERMINAL, by IO$_SENSEMODE and IO$_SETMODE.
import { type Command, integerIn, matchKeyword, type ParsedCommand } from '../../cli';
import { DVI, inRows, IO_FUNCTION, nameOf, SS, TERMINAL_TYPE, textOf, VmsError } from '../../defs';
import { type Frame, type Routine, TT, TT2 } from '../../exec';
import { askDevice, check, drawOnDevice, explaining, IO_FLAG, longOf } from '../../rtl';
import { display, OUTPUT_QUALIFIER } from '../file-access';

/** Offsets in a characteristics buffer. */
const [TYPE, WIDTH, FIRST, PAGE, SECOND, BUFFER_BYTES] = [1, 2, 4, 7, 8, 12];
const DEVICE = { name: 'Device', isOptional: true } as const;
const COLUMNS = 4;

interface Switch {
  readonly offset: number;
  readonly mask: number;
  /** What SHOW TERMINAL says of it when the qualifier is given, and when negated. */
  readonly shown: readonly [string, string];
  readonly help: string;
  /** The qualifier clears the bit. */
  readonly isInverse?: boolean;
}

function option(
  offset: number,
  mask: number,
  shown: string,
  help: string,
  isInverse = false,
): Switch {
  const [on, off = `No ${on}`] = shown.split('|');
  return { offset, mask, shown: [on, off], help, isInverse };
}

const ONLY_NOTED = 'For programs to ask about; the driver makes nothing of it.';

// prettier-ignore
const SWITCHES: Readonly<Record<string, Switch>> = {
  PASSALL: option(FIRST, TT.PASSALL, 'Passall|Interactive', 'No key is special, not even Ctrl/Y.'),
  ECHO: option(FIRST, TT.NOECHO, 'Echo', 'Shows what is typed.', true),
  TYPE_AHEAD: option(FIRST, TT.NOTYPEAHD, 'Type_ahead|No Typeahead', 'Keeps keys typed before a read.', true),
  ESCAPE: option(FIRST, TT.ESCAPE, 'Escape', 'An escape sequence ends a read.'),
  HOSTSYNC: option(FIRST, TT.HOSTSYNC, 'Hostsync', ONLY_NOTED),
  TTSYNC: option(FIRST, TT.TTSYNC, 'TTsync', 'Ctrl/S holds output until Ctrl/Q.'),
  LOWERCASE: option(FIRST, TT.LOWER, 'Lowercase|Uppercase', 'With NO, typed letters become capitals.'),
  TAB: option(FIRST, TT.MECHTAB, 'Tab', ONLY_NOTED),
  WRAP: option(FIRST, TT.WRAP, 'Wrap', 'Starts a new line when output passes the width.'),
  SCOPE: option(FIRST, TT.SCOPE, 'Scope|Hardcopy', ONLY_NOTED),
  EIGHT_BIT: option(FIRST, TT.EIGHTBIT, 'Eightbit', ONLY_NOTED),
  BROADCAST: option(FIRST, TT.NOBRDCST, 'Broadcast', 'Shows broadcast messages.', true),
  FORM: option(FIRST, TT.MECHFORM, 'Form', ONLY_NOTED),
  BRDCSTMBX: option(SECOND, TT2.BRDCSTMBX, 'Brdcstmbx', "Sends broadcasts to the terminal's mailbox."),
  LINE_EDITING: option(SECOND, TT2.EDITING, 'Line Editing', 'The cursor keys edit and recall lines.'),
  INSERT: option(SECOND, TT2.INSERT, 'Insert editing|Overstrike editing', 'Typing in a line pushes the rest along.'),
  PASTHRU: option(SECOND, TT2.PASTHRU, 'Pasthru', 'Like /PASSALL, but Ctrl/S and Ctrl/Q still work.'),
  APPLICATION_KEYPAD: option(SECOND, TT2.APP_KEYPAD, 'Application keypad|Numeric Keypad', 'The keypad is for DEFINE/KEY.'),
  HALFDUP: option(FIRST, TT.HALFDUP, 'Halfdup|Fulldup', ONLY_NOTED),
  EDIT_MODE: option(SECOND, TT2.EDIT, 'Edit_mode', ONLY_NOTED),
  HANGUP: option(SECOND, TT2.HANGUP, 'Hangup', ONLY_NOTED),
  ANSI_CRT: option(SECOND, TT2.ANSICRT, 'ANSI_CRT', ONLY_NOTED),
  ADVANCED_VIDEO: option(SECOND, TT2.AVO, 'Advanced_video', ONLY_NOTED),
  DEC_CRT: option(SECOND, TT2.DECCRT, 'DEC_CRT', ONLY_NOTED),
};

/** Qualifiers that are another's negation. */
// prettier-ignore
const OPPOSITES: Readonly<Record<string, string>> = {
  HARDCOPY: 'SCOPE', INTERACTIVE: 'PASSALL', OVERSTRIKE: 'INSERT', UPPERCASE: 'LOWERCASE',
  NUMERIC_KEYPAD: 'APPLICATION_KEYPAD', FULLDUP: 'HALFDUP',
};

const isOn = (modes: DataView, { offset, mask, isInverse }: Switch): boolean =>
  ((modes.getUint32(offset, true) & mask) !== 0) !== isInverse;

function turn(modes: DataView, which: Switch, on: boolean): void {
  const { offset, mask } = which;
  if (isOn(modes, which) !== on)
    modes.setUint32(offset, modes.getUint32(offset, true) ^ mask, true);
}

/** The channel goes when the image does. */
function* exchange(frame: Frame, device: string, func: number, modes: DataView): Routine {
  const channel = new Uint16Array(1);
  if (longOf(yield* askDevice(frame, DVI.TRM, device)) === 0) throw new VmsError(SS.IVDEVNAM);
  check(yield* frame.call('SYS$ASSIGN', device, new Uint8Array(channel.buffer), 0, 0));
  const parameters = [new Uint8Array(modes.buffer), BUFFER_BYTES, 0, 0, 0, 0];
  check(yield* frame.call('SYS$QIOW', IO_FLAG, channel[0], func, 0, 0, 0, ...parameters));
}

function* sense(frame: Frame, device: string): Routine<DataView> {
  const modes = new DataView(new ArrayBuffer(BUFFER_BYTES));
  yield* exchange(frame, device, IO_FUNCTION.SENSEMODE, modes);
  return modes;
}

function change(modes: DataView, command: ParsedCommand): void {
  const [type, width, page] = ['DEVICE_TYPE', 'WIDTH', 'PAGE'].map((name) => command.value(name));
  const types = Object.keys(TERMINAL_TYPE) as (keyof typeof TERMINAL_TYPE)[];
  if (type !== undefined) modes.setUint8(TYPE, TERMINAL_TYPE[matchKeyword(type, types)]);
  if (width !== undefined) modes.setUint16(WIDTH, integerIn(width, 1, 511), true);
  if (page !== undefined) modes.setUint8(PAGE, integerIn(page, 0, 255));
  for (const [name, { isNegated }] of command.uses) {
    if (name in SWITCHES) turn(modes, SWITCHES[name], !isNegated);
    if (name in OPPOSITES) turn(modes, SWITCHES[OPPOSITES[name]], isNegated);
  }
}

/** The keypad's mode is the terminal's own, so the terminal has to be told. */
function* tellKeypad(frame: Frame, device: string, isForApplication: boolean): Routine {
  const { devices, terminals } = frame.exec;
  if (!terminals.unitFor(devices.find(device))?.isWatched) return;
  yield* drawOnDevice(
    frame,
    devices.nameOf(devices.find(device)),
    isForApplication ? '\x1b=' : '\x1b>',
  );
}

export const setTerminal: Command = {
  name: 'SET TERMINAL',
  help: "Changes a terminal's characteristics, until its user logs out.",
  parameters: [DEVICE],
  qualifiers: {
    ...Object.fromEntries(Object.entries(SWITCHES).map(([name, { help }]) => [name, { help }])),
    ...Object.fromEntries(
      Object.entries(OPPOSITES).map(([name, other]) => [
        name,
        { help: `The same as /NO${other}.` },
      ]),
    ),
    DEVICE_TYPE: { help: `One of ${Object.keys(TERMINAL_TYPE).join(', ')}.`, value: 'required' },
    INQUIRE: { help: 'Takes the terminal for a VT100, which every host terminal can be.' },
    PAGE: { help: 'The lines on a screen, up to 255.', value: 'required' },
    VT100: { help: 'The same as /DEVICE_TYPE=VT100.' },
    WIDTH: { help: 'The characters on a line, up to 511.', value: 'required' },
  },
  *run(frame, command) {
    const device = command.parameter(0) || 'SYS$COMMAND';
    const message = `%SET-W-NOTSET, error modifying ${device}`;
    const modes = yield* explaining(message, sense(frame, device));
    if (command.has('INQUIRE') || command.has('VT100')) modes.setUint8(TYPE, TERMINAL_TYPE.VT100);
    change(modes, command);
    yield* explaining(message, exchange(frame, device, IO_FUNCTION.SETMODE, modes));
    if (command.uses.has('APPLICATION_KEYPAD') || command.uses.has('NUMERIC_KEYPAD'))
      yield* tellKeypad(frame, device, isOn(modes, SWITCHES.APPLICATION_KEYPAD));
  },
};

export const showTerminal: Command = {
  name: 'SHOW TERMINAL',
  help: "Shows a terminal's characteristics.",
  parameters: [DEVICE],
  qualifiers: { OUTPUT: OUTPUT_QUALIFIER },
  *run(frame, command) {
    const device = command.parameter(0) || 'SYS$COMMAND';
    const modes = yield* sense(frame, device);
    const name = textOf(yield* askDevice(frame, DVI.DEVNAM, device));
    const ownerPid = longOf(yield* askDevice(frame, DVI.PID, device));
    const owner = frame.exec.processes.withExtendedPid(ownerPid)?.name ?? 'No Owner';
    const type = nameOf(TERMINAL_TYPE, modes.getUint8(TYPE)) ?? 'UNKNOWN';
    const words = Object.values(SWITCHES).map((one) =>
      one.shown[isOn(modes, one) ? 0 : 1].padEnd(19),
    );
    const rows = inRows(words, COLUMNS).map((row) => `   ${row}`.trimEnd());
    yield* display(frame, 'SHOW', command.value('OUTPUT'), [
      `Terminal: ${name.padEnd(13)}Device_Type: ${type.padEnd(14)}Owner: ${owner}`,
      '',
      `   Width: ${modes.getUint16(WIDTH, true)}   Page: ${modes.getUint8(PAGE)}`,
      '',
      'Terminal Characteristics:',
      ...rows,
    ]);
  },
};
