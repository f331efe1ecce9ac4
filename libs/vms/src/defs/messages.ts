// The system message file: every facility's statuses, found by code.
import { conditionOf, type MessageTable } from './status';
import { SYSTEM_MESSAGES } from './system-messages';

const MESSAGE_TABLES: readonly MessageTable[] = [SYSTEM_MESSAGES];

export interface Message {
  readonly facility: string;
  readonly ident: string;
  readonly text: string;
}

/** Looks a status up whatever its severity, as $GETMSG does. */
export function findMessage(status: number): Message | undefined {
  for (const { facility, codes, texts } of MESSAGE_TABLES) {
    const ident = Object.keys(codes).find(
      (name) => conditionOf(codes[name]) === conditionOf(status),
    );
    if (ident !== undefined) return { facility, ident, text: texts[ident] };
  }
  return undefined;
}
