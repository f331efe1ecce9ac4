// The system message file: every facility's statuses, found by code.
import { LOGIN_MESSAGES } from './authorization';
import { CLI_MESSAGES } from './cli-messages';
import { nameOf } from './codes';
import {
  CONVERSION_MESSAGES,
  LIBRARY_MESSAGES,
  MATH_MESSAGES,
  STRING_MESSAGES,
} from './library-messages';
import { OPERATOR_MESSAGES } from './operator';
import { JBC_MESSAGES } from './queue-messages';
import { RMS_MESSAGES } from './rms-messages';
import { SHARED_MESSAGES } from './shared-messages';
import { conditionOf, type MessageTable, succeeded } from './status';
import { SYSTEM_MESSAGES } from './system-messages';

const MESSAGE_TABLES: readonly MessageTable[] = [
  SYSTEM_MESSAGES,
  RMS_MESSAGES,
  CLI_MESSAGES,
  LOGIN_MESSAGES,
  OPERATOR_MESSAGES,
  JBC_MESSAGES,
  LIBRARY_MESSAGES,
  STRING_MESSAGES,
  CONVERSION_MESSAGES,
  MATH_MESSAGES,
];

export interface Message {
  readonly facility: string;
  readonly ident: string;
  readonly text: string;
}

/** Looks a status up whatever its severity, as $GETMSG does. */
export function findMessage(status: number): Message | undefined {
  // Message 0 is SS$_NORMAL's alone: a program that returns 0 has not succeeded.
  if (conditionOf(status) === 0 && !succeeded(status)) return undefined;
  for (const { facility, codes, texts } of MESSAGE_TABLES) {
    // SS$_WASSET and SS$_ACCVIO differ only in their severity, so that breaks a tie.
    const idents = Object.keys(codes).filter(
      (name) => conditionOf(codes[name]) === conditionOf(status),
    );
    const ident =
      idents.find((name) => succeeded(codes[name]) === succeeded(status)) ?? idents.at(0);
    if (ident !== undefined) return { facility, ident, text: texts[ident] };
  }
  return findSharedMessage(status);
}

/** It goes under the name of the facility that used it, if we know that. */
function findSharedMessage(status: number): Message | undefined {
  const facilityOf = (code: number): number => conditionOf(code) >>> 16;
  const ident = nameOf(SHARED_MESSAGES.codes, conditionOf(status) & 0xffff);
  if (ident === undefined) return undefined;
  const { facility } =
    MESSAGE_TABLES.find(
      ({ codes }) => facilityOf(Object.values(codes)[0]) === facilityOf(status),
    ) ?? SHARED_MESSAGES;
  return { facility, ident, text: (SHARED_MESSAGES as MessageTable).texts[ident] };
}
