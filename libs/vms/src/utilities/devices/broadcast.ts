// SET BROADCAST and SHOW BROADCAST: which classes of message may break into your terminal.
import { type Command, keywordsIn, matchNegatable } from '../../cli';
import { BROADCAST_CLASS, DVI, SS, type TerminalUcb, textOf, VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { askDevice, failure } from '../../rtl';
import { display, OUTPUT_QUALIFIER } from '../file-access';

const CLASSES = Object.keys(BROADCAST_CLASS) as (keyof typeof BROADCAST_CLASS)[];
const EVERY_CLASS = 2n ** 64n - 1n;

const maskOf = (name: keyof typeof BROADCAST_CLASS): bigint => 1n << BigInt(BROADCAST_CLASS[name]);

/** A batch job has none. It gets only a warning, so that its LOGIN.COM goes on. */
function* ownTerminal(frame: Frame, heading: string): Routine<TerminalUcb> {
  const { devices, terminals } = frame.exec;
  const name = textOf(yield* askDevice(frame, DVI.DEVNAM, `_${frame.pcb.terminal}`));
  const unit = terminals.unitFor(devices.find(name));
  if (!unit) throw failure(heading, new VmsError(SS.IVDEVNAM));
  return unit.ucb;
}

function refusedAfter(refused: bigint, word: string): bigint {
  const { name, isNegated } = matchNegatable(word, ['ALL', 'NONE', ...CLASSES]);
  if (name === 'ALL' || name === 'NONE') return (name === 'NONE') === isNegated ? 0n : EVERY_CLASS;
  return isNegated ? refused | maskOf(name) : refused & ~maskOf(name);
}

export const setBroadcast: Command = {
  name: 'SET BROADCAST',
  help: 'With =(class,...), chooses the messages that reach your terminal until you log out: ALL, NONE, or [NO] and DCL, GENERAL, MAIL, OPCOM, PHONE, QUEUE, SHUTDOWN, URGENT or USER1 to USER16.',
  parameters: [{ name: 'Classes', form: 'rest' }],
  *run(frame, command) {
    const ucb = yield* ownTerminal(frame, '%SET-W-NOTSET, error modifying SYS$COMMAND');
    const words = keywordsIn(command.parameter(0));
    ucb.refusedBroadcasts = words.reduce(refusedAfter, ucb.refusedBroadcasts);
  },
};

function describe(refused: bigint): string[] {
  const names = CLASSES.filter((name) => (refused & maskOf(name)) !== 0n);
  if (names.length === 0) return ['Broadcasts are enabled for all classes'];
  if (names.length === CLASSES.length) return ['Broadcasts are disabled for all classes'];
  return ['Broadcasts are currently disabled for:', ...names.map((name) => `  ${name}`)];
}

export const showBroadcast: Command = {
  name: 'SHOW BROADCAST',
  help: 'Shows the classes of message that SET BROADCAST has turned off.',
  qualifiers: { OUTPUT: OUTPUT_QUALIFIER },
  *run(frame, command) {
    const ucb = yield* ownTerminal(frame, '%SHOW-W-NOTERM, this process has no terminal');
    yield* display(frame, 'SHOW', command.value('OUTPUT'), describe(ucb.refusedBroadcasts));
  },
};
