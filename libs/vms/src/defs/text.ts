// VMS text is bytes. Inside the core a string holds one byte per character, whatever the bytes mean.

const CHUNK_BYTES = 8192;

export function bytesOf(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

export function textOf(bytes: Uint8Array): string {
  let text = '';
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    const chunk = bytes.length <= CHUNK_BYTES ? bytes : bytes.subarray(start, start + CHUNK_BYTES);
    text += Reflect.apply(String.fromCharCode, undefined, chunk) as string;
  }
  return text;
}

/** Raises a to z only, so that the bytes of UTF-8 text pass through unharmed. */
export function upcase(text: string): string {
  if (!/[\x80-\uffff]/.test(text)) return text.toUpperCase();
  return text.replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

export { hex } from '@vaxcluster/vax';
