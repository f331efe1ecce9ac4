// Direct I/O: the device moves data to and from the caller's own pages, whichever process is running.
// So from $QIO until the request is posted those pages are locked in the working set, and the process
// stays in memory with its page tables, to which IRP$L_SVAPTE points. Guarded by IPL$_SYNCH.
import { PAGE_BYTES, Pte } from '@vaxcluster/vax';
import { type Irp, SS, VmsError } from '../../defs';
import type { Executive } from '../executive';
import type { AddressSpace } from '../memory/address-space';
import { pagesIn } from '../memory/fixed-pages';
import { isValidPte, kindOf, pfnOf, PTE_BYTES } from '../memory/pte';
import { S0_BASE } from '../memory/system-space';
import { ENTRY_FLAGS } from '../memory/working-set';
import type { Frame } from '../routines/frame';
import { isRead } from './functions';
import { currentRequest, queueOf, requestsIn } from './requests';

const { IOLOCK } = ENTRY_FLAGS;

/** A stretch of physical memory within one page, and how far into the buffer it is. */
export type Piece = readonly [physicalAddress: number, sizeBytes: number, offset: number];

const pagesOf = ({ lockedBuffer, originalByteCount }: Irp): number[] =>
  pagesIn({ address: lockedBuffer, sizeBytes: originalByteCount });

/** For a decision routine. Ends the service if the caller may not use the buffer, or cannot lock it. */
export function lockBuffer({ exec, memory }: Frame, irp: Irp, address: number, size: number): void {
  const space = exec.addressSpaces.current;
  const isFilled = isRead(irp.func);
  if (!memory[isFilled ? 'canWrite' : 'canRead'](address, size)) throw new VmsError(SS.ACCVIO);
  if (size === 0) return;
  Object.assign(irp, { lockedBuffer: address, byteCount: size, originalByteCount: size });
  Object.assign(irp, { buffer: space.pteAddress(address), byteOffset: address % PAGE_BYTES });
  space.pcb.transferCount++;
  for (const page of pagesOf(irp)) {
    if (page >= S0_BASE) memory.readByte(page);
    else if (kindOf(space.readPte(page)) === 'window') continue;
    else if (!space.workingSet.lock(page, IOLOCK)) {
      unlockBuffer(exec, irp);
      throw new VmsError(SS.INSFWSL);
    }
    // The device will change the page behind the processor's back.
    else if (isFilled) space.writePte(page, space.readPte(page) | Pte.MODIFIED);
  }
}

/** A page that another of the process's requests has too stays locked. */
export function unlockBuffer(exec: Executive, irp: Irp): void {
  const pcb = exec.processes.withPid(irp.pid);
  if (!pcb || irp.lockedBuffer === 0) return;
  const space = exec.addressSpaces.of(pcb);
  const pages = pagesOf(irp);
  irp.lockedBuffer = irp.buffer = 0;
  const kept = new Set(--pcb.transferCount === 0 ? [] : transfersOf(space).flatMap(pagesOf));
  for (const page of pages)
    if (page < S0_BASE && !kept.has(page)) space.workingSet.unlock(page, IOLOCK);
}

/** For pages that must go at once. A request whose buffer is among them ends with SS$_ACCVIO. */
export function withdrawBuffers(space: AddressSpace, start: number, end: number): void {
  for (const irp of transfersOf(space))
    if (pagesOf(irp).some((page) => page >= start && page < end)) unlockBuffer(space.exec, irp);
}

/** Where a request's buffer lies, as the device finds it. Undefined if some of it is not in memory. */
export function piecesOf({ memory, buffer, byteOffset, byteCount }: Irp): Piece[] | undefined {
  const pieces: Piece[] = [];
  for (let done = 0; done < byteCount;) {
    const pte = buffer === 0 ? 0 : memory.readLong(buffer + pieces.length * PTE_BYTES);
    if (!isValidPte(pte)) return undefined;
    const inPage = (byteOffset + done) % PAGE_BYTES;
    const sizeBytes = Math.min(PAGE_BYTES - inPage, byteCount - done);
    pieces.push([pfnOf(pte) * PAGE_BYTES + inPage, sizeBytes, done]);
    done += sizeBytes;
  }
  return pieces;
}

function transfersOf({ exec, pcb }: AddressSpace): Irp[] {
  return exec.devices
    .units(({ isDirect = false }) => isDirect)
    .flatMap((ucb) => [currentRequest(ucb) ?? [], requestsIn(exec, queueOf(ucb))].flat())
    .filter(({ pid, lockedBuffer }) => pid === pcb.pid && lockedBuffer !== 0);
}
