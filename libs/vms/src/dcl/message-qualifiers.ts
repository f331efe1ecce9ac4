// The parts of a message, as SET MESSAGE takes them and F$ENVIRONMENT gives them.
import { MESSAGE_PARTS } from '../exec';

export const MESSAGE_QUALIFIERS = {
  FACILITY: MESSAGE_PARTS.facility,
  SEVERITY: MESSAGE_PARTS.severity,
  IDENTIFICATION: MESSAGE_PARTS.ident,
  TEXT: MESSAGE_PARTS.text,
} as const;
