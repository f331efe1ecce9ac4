// The decision routine for a terminal read. Its details come from P3 to P6, or with IO$M_EXTEND from
// an item list, and go into the system buffer, since the process may be out of memory when keys come.
import { IO_FUNCTION, READ_BUFFER, READ_ITEM, SS, VmsError } from '../../defs';
import { allocateBuffer } from '../io/buffers';
import type { Request } from '../io/driver';
import { functionCodeOf, hasModifier, IO_MODIFIER, sizeIn } from '../io/functions';
import { queueOf } from '../io/requests';
import type { ProcessSpace } from '../memory/process-space';
import { insertLast } from '../queue';
import { ITEM, itemAt } from '../routines/item-list';
import { READ_MODIFIER, TT } from './modes';
import type { TerminalUnit } from './unit';

/** The bits that mean the same in the function and in TRM$_MODIFIERS. */
const FUNCTION_MODIFIERS = 0x7fc0;
const MAX_MASK_BYTES = 32;
const NOTHING = new Uint8Array();

interface Details {
  modifiers: number;
  timeoutSeconds: number;
  /** A bit for each character. */
  terminators?: Uint8Array;
  prompt: Uint8Array;
  initialText: Uint8Array;
  initialOffset?: number;
}

/** With a length of 0, the value is itself the mask for the 32 control characters. */
function terminatorSet(memory: ProcessSpace, lengthBytes: number, value: number): Uint8Array {
  if (lengthBytes === 0) return new Uint8Array(Uint32Array.of(value).buffer);
  return memory.readBytes(value, Math.min(lengthBytes, MAX_MASK_BYTES));
}

function plainDetails({ frame: { memory }, irp, parameters }: Request, usual: Details): Details {
  const [, , timeoutSeconds, set, promptAddress, promptSize] = parameters;
  const hasPrompt = functionCodeOf(irp.func) === IO_FUNCTION.READPROMPT;
  return {
    ...usual,
    timeoutSeconds,
    terminators:
      set === 0 ? undefined : terminatorSet(memory, memory.readWord(set), memory.readLong(set + 4)),
    prompt: hasPrompt ? memory.readBytes(promptAddress, sizeIn(promptSize)) : NOTHING,
  };
}

function listedDetails({ frame: { memory }, parameters }: Request, usual: Details): Details {
  const [, , , , list, listBytes] = parameters;
  const details = { ...usual };
  if (listBytes % ITEM.lengthBytes !== 0 || listBytes > 32 * ITEM.lengthBytes)
    throw new VmsError(SS.BADPARAM);
  for (let offset = 0; offset < listBytes; offset += ITEM.lengthBytes) {
    const { code, bufferBytes, buffer: value } = itemAt(memory, list + offset);
    if (code === READ_ITEM.MODIFIERS) details.modifiers |= value;
    else if (code === READ_ITEM.TERM)
      details.terminators = terminatorSet(memory, bufferBytes, value);
    else if (code === READ_ITEM.PROMPT) details.prompt = memory.readBytes(value, bufferBytes);
    else if (code === READ_ITEM.INISTRNG)
      details.initialText = memory.readBytes(value, bufferBytes);
    else if (code === READ_ITEM.INIOFFSET) details.initialOffset = value;
    else if (code === READ_ITEM.TIMEOUT) {
      details.timeoutSeconds = value;
      details.modifiers |= READ_MODIFIER.TM_TIMED;
    } else throw new VmsError(SS.BADPARAM);
  }
  return details;
}

function detailsOf(request: Request): Details {
  const { irp } = request;
  const isPhysical = functionCodeOf(irp.func) === IO_FUNCTION.READPBLK;
  const modifiers = (irp.func & FUNCTION_MODIFIERS) | (isPhysical ? READ_MODIFIER.TM_NOFILTR : 0);
  const usual = { modifiers, timeoutSeconds: 0, prompt: NOTHING, initialText: NOTHING };
  return (hasModifier(irp, IO_MODIFIER.EXTEND) ? listedDetails : plainDetails)(request, usual);
}

export function startRead(request: Request, unit: TerminalUnit): void {
  const { frame, irp, ucb, parameters } = request;
  const { memory } = frame.exec;
  const details = detailsOf(request);
  const { modifiers, terminators, prompt, initialText } = details;
  const { initialOffset = initialText.length } = details;
  irp.byteCount = sizeIn(parameters[1]);
  frame.memory.requireWritable(parameters[0], irp.byteCount);
  if (initialText.length > irp.byteCount || initialOffset > initialText.length)
    throw new VmsError(SS.BADPARAM);

  const sizeBytes = prompt.length + irp.byteCount;
  const buffer = allocateBuffer(frame, irp, READ_BUFFER, sizeBytes, parameters[0]);
  memory.writeBytes(buffer.data, prompt);
  buffer.data += prompt.length;
  memory.writeBytes(buffer.data, initialText);
  irp.bytesDone = initialText.length;
  buffer.modifiers = modifiers;
  buffer.timeoutSeconds = details.timeoutSeconds;
  buffer.initialOffset = initialOffset;
  if (terminators) Object.assign(buffer, { terminators, hasTerminators: true });

  if ((modifiers & READ_MODIFIER.TM_PURGE) !== 0) unit.typeAhead.purge();
  if ((modifiers & READ_MODIFIER.TM_DSABLMBX) !== 0) ucb.dependent |= TT.MBXDSABL;
  insertLast(memory, queueOf(ucb), irp.address);
  unit.advance();
}
