// The text of a status: `%FACILITY-S-IDENT, text`.
import { findMessage, hex, SEVERITY_MASK } from '../../defs';
import { fao, type FaoValue } from './fao';

const SEVERITY_LETTERS = 'WSEIF???';

/** $GETMSG's flags. */
export const MESSAGE_PARTS = { text: 1, ident: 2, severity: 4, facility: 8, all: 15 } as const;

/** The message as a $FAO control string, its directives not yet filled in. */
export function messageControl(status: number, parts: number = MESSAGE_PARTS.all): string {
  const { facility, ident, text } = findMessage(status) ?? {
    facility: 'NONAME',
    ident: 'NOMSG',
    text: `Message number ${hex(status)}`,
  };
  const pick = (part: number, value: string): string[] => ((parts & part) === 0 ? [] : [value]);
  const label = [
    ...pick(MESSAGE_PARTS.facility, facility),
    ...pick(MESSAGE_PARTS.severity, SEVERITY_LETTERS[status & SEVERITY_MASK]),
    ...pick(MESSAGE_PARTS.ident, ident),
  ];
  return [
    ...(label.length > 0 ? [`%${label.join('-')}`] : []),
    ...pick(MESSAGE_PARTS.text, text),
  ].join(', ');
}

export function formatMessage(status: number, ...parameters: readonly FaoValue[]): string {
  return fao(messageControl(status), ...parameters);
}

/** An exception's signal array, from its status on, as one line. */
export function describeCondition([status, ...parameters]: readonly number[]): string {
  return status >>> 16 === 0 ? formatMessage(status, ...parameters) : messageControl(status);
}
