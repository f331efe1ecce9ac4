// Names that both a command and a lexical function use.
import { MESSAGE_PARTS, type NameTable } from '../exec';

export const TABLE_NAMES: Readonly<Record<string, string>> = {
  process: 'LNM$PROCESS_TABLE',
  system: 'LNM$SYSTEM_TABLE',
};

/** With no subprocesses, a job's table is its process's. Any other table is empty. */
export function tablesNamed(name: string): NameTable[] {
  if (/^LNM\$(PROCESS|JOB)(_TABLE)?$/.test(name)) return ['process'];
  if (/^LNM\$SYSTEM(_TABLE)?$/.test(name)) return ['system'];
  return /^LNM\$(FILE_DEV|DCL_LOGICAL)$/.test(name) ? ['process', 'system'] : [];
}

export const MESSAGE_QUALIFIERS = {
  FACILITY: MESSAGE_PARTS.facility,
  SEVERITY: MESSAGE_PARTS.severity,
  IDENTIFICATION: MESSAGE_PARTS.ident,
  TEXT: MESSAGE_PARTS.text,
} as const;
