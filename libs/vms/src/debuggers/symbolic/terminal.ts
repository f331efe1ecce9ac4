// The debugger's input and output, and the source lines that it shows.
import { VmsError } from '../../defs';
import type { Frame, Routine } from '../../exec';
import { getLine, putLines } from '../../rtl';
import { messageFor, readLines } from '../language';
import type { Stop } from './session';

const logicalOr = ({ exec }: Frame, name: string, usual: string): string =>
  exec.logicalNames.find(name) ? name : usual;

/** If there is nowhere to say it, there is nowhere to say that either. */
export function* say({ frame }: Stop, lines: readonly string[]): Routine {
  try {
    yield* putLines(frame, lines, logicalOr(frame, 'DBG$OUTPUT', 'SYS$OUTPUT'));
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
  }
}

/** Undefined at the end of the input, or if it cannot be read. */
export function* ask(stop: Stop, prompt: string): Routine<string | undefined> {
  try {
    return yield* getLine(stop.frame, prompt, logicalOr(stop.frame, 'DBG$INPUT', 'SYS$INPUT'));
  } catch (error) {
    yield* say(stop, messageFor('DEBUG', error));
    return undefined;
  }
}

/** Numbered. Empty if the file has gone, or has no such lines. */
export function* sourceLines(
  stop: Stop,
  file: string,
  first: number,
  last = first,
): Routine<string[]> {
  const { sources } = stop.session;
  try {
    if (!sources.has(file)) sources.set(file, yield* readLines(stop.frame, file));
  } catch (error) {
    if (!(error instanceof VmsError)) throw error;
    sources.set(file, []);
  }
  return (sources.get(file) ?? [])
    .slice(first - 1, last)
    .map((text, index) => `${`${first + index}`.padStart(6)}: ${text}`);
}

export function* sourceAt(stop: Stop, address: number): Routine<string[]> {
  const line = stop.inspector.symbols.placeOf(address)?.line;
  return line ? yield* sourceLines(stop, line.file, line.number) : [];
}

/** As in `break at routine MAIN\START`. */
export function whereabouts({ inspector }: Stop, address: number): string {
  const { symbols } = inspector;
  const isRoutine = symbols.at(address - 2)?.kind === 'routine' && !symbols.at(address);
  return isRoutine
    ? `routine ${inspector.nameOf({ address: address - 2 })}`
    : inspector.nameOf({ address });
}

/** Such as `stepped to MAIN\START+5: RET`, and the source line. */
export function* positionLines(stop: Stop, words: string, showsSource = true): Routine<string[]> {
  const { pc: address } = stop.registers;
  const instruction = stop.inspector.peek({ address }, { type: 'INSTRUCTION', radix: 16 });
  return [
    `${words} ${whereabouts(stop, address)}: ${instruction}`,
    ...(showsSource ? yield* sourceAt(stop, address) : []),
  ];
}
