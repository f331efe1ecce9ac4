// A logical name as it is kept in pool, and as the rest of the system sees it.
import { bytesOf, LNMB, type Lnmb, textOf } from '../../defs';

export interface Translation {
  readonly text: string;
  /** LNM$M_CONCEALED and LNM$M_TERMINAL. */
  readonly attributes: number;
}

export interface NameDefinition {
  readonly name: string;
  readonly mode: number;
  /** LNM$M_NO_ALIAS, LNM$M_CONFINE and LNM$M_CRELOG. */
  readonly attributes: number;
  /** More than one make a search list. */
  readonly translations: readonly Translation[];
}

export interface LogicalName extends NameDefinition {
  /** The first. */
  readonly translation: string;
}

/** It ignores case, so that it serves a case-blind search too. */
export function hashOf(name: string): number {
  let hash = 0;
  for (let index = 0; index < name.length; index++)
    hash = (Math.imul(hash, 31) + (name.charCodeAt(index) | 0x20)) | 0;
  return hash >>> 0;
}

/** What follows the block's fixed part. */
export function encodeName({ name, translations }: NameDefinition): Uint8Array {
  const parts = translations.map(
    ({ text, attributes }) => String.fromCharCode(attributes >>> 8, text.length) + text,
  );
  return bytesOf(name + parts.join(''));
}

export function nameIn({ memory, address, nameLength }: Lnmb): string {
  return textOf(memory.readBytes(address + LNMB.lengthBytes, nameLength));
}

export function decodeName(block: Lnmb): LogicalName {
  const { memory, address, size, nameLength, translationCount, mode, attributes } = block;
  const bytes = textOf(
    memory.readBytes(address + LNMB.lengthBytes, Math.max(size - LNMB.lengthBytes, 0)),
  );
  const translations: Translation[] = [];
  for (let at = nameLength; translations.length < translationCount && at + 1 < bytes.length;) {
    const end = at + 2 + bytes.charCodeAt(at + 1);
    translations.push({ attributes: bytes.charCodeAt(at) << 8, text: bytes.slice(at + 2, end) });
    at = end;
  }
  return {
    name: bytes.slice(0, nameLength),
    mode,
    attributes,
    translations,
    translation: translations[0]?.text ?? '',
  };
}
