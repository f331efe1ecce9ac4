// Keys of the keypad and the function row that type a piece of a command.
import type { KeyMeaning } from '../rtl';

const DEFAULT_STATE = 'DEFAULT';

const keypad = (names: string, letters: string): [string, string][] =>
  names.split(' ').map((name, index) => [name, `\x1bO${letters[index]}`]);
const numbered = (names: string, codes: readonly number[]): [string, string][] =>
  names.split(' ').map((name, index) => [name, `\x1b[${codes[index]}~`]);

/** What each key sends. The keypad's digits send these after SET TERMINAL/APPLICATION_KEYPAD. */
export const SEQUENCES: ReadonlyMap<string, string> = new Map([
  ...keypad('PF1 PF2 PF3 PF4 PERIOD COMMA MINUS ENTER', 'PQRSnlmM'),
  ...keypad('KP0 KP1 KP2 KP3 KP4 KP5 KP6 KP7 KP8 KP9', 'pqrstuvwxy'),
  ...numbered('E1 E2 E3 E4 E5 E6', [1, 2, 3, 4, 5, 6]),
  ...numbered('FIND INSERT_HERE REMOVE SELECT PREV_SCREEN NEXT_SCREEN', [1, 2, 3, 4, 5, 6]),
  ...numbered('F6 F7 F8 F9 F10 F11 F12 F13 F14', [17, 18, 19, 20, 21, 23, 24, 25, 26]),
  ...numbered('HELP DO F15 F16 F17 F18 F19 F20', [28, 29, 28, 29, 31, 32, 33, 34]),
]);

export interface Definition extends KeyMeaning {
  readonly name: string;
  readonly state: string;
  readonly nextState: string | undefined;
  readonly locksState: boolean;
}

/** A state gives the keys another set of meanings, for the next key or, if it is locked, until changed. */
export class KeyTable {
  definitions: Definition[] = [];
  lockedState = DEFAULT_STATE;
  private passingState: string | undefined;

  press(sequence: string): KeyMeaning | undefined {
    const state = this.passingState ?? this.lockedState;
    const found = this.definitions.find(
      (key) => key.state === state && SEQUENCES.get(key.name) === sequence,
    );
    this.passingState = found?.locksState ? undefined : found?.nextState;
    if (found?.locksState) this.lockedState = found.nextState ?? this.lockedState;
    return found;
  }
}
