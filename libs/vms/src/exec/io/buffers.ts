// Buffered I/O keeps its data in pool while the device works, so the process need not be in memory.
// The buffer is charged to the job's byte quota.
import { Mode } from '@vaxcluster/vax';
import { BUFIO, DYN, type Irp, type Memory, RSN, SS, type View, VmsError } from '../../defs';
import type { Executive } from '../executive';
import type { Frame } from '../routines/frame';
import { Shortage } from '../routines/shortage';

type Buffer = View<typeof BUFIO>;

/** DCL's own requests are free, so that Ctrl/Y works on a program that has used up every quota. */
export const isCharged = (mode: number): boolean => mode !== Mode.supervisor;
export const modeOf = (irp: Irp): number => irp.modeAndFlags & 3;

/** Gives a request its system buffer. `userAddress` is where a read's data will go. */
export function allocateBuffer<Header extends Buffer>(
  { exec, pcb }: Frame,
  irp: Irp,
  layout: { readonly lengthBytes: number; at(memory: Memory, address: number): Header },
  sizeBytes: number,
  userAddress = 0,
): Header {
  const jib = exec.processes.jobOf(pcb);
  const charge = isCharged(modeOf(irp)) ? sizeBytes : 0;
  if (sizeBytes > exec.parameters.MAXBUF) throw new VmsError(SS.EXQUOTA);
  if (charge > jib.bytesLeft) {
    // Waiting is of use only if some request of the process's own will give bytes back.
    const isHopeless = pcb.bufferedIoLeft === pcb.bufferedIoLimit;
    throw isHopeless ? new VmsError(SS.EXQUOTA) : new Shortage(RSN.ASTWAIT, SS.EXQUOTA);
  }
  const buffer = exec.pool.allocate(layout, DYN.BUFIO, sizeBytes);
  jib.bytesLeft -= charge;
  buffer.data = buffer.address + layout.lengthBytes;
  buffer.userAddress = userAddress;
  irp.buffer = buffer.address;
  irp.bytesCharged = charge;
  irp.originalByteCount = sizeBytes;
  return buffer;
}

/** Keeps a write's data until the device can take it. */
export function bufferOutput(frame: Frame, irp: Irp, bytes: Uint8Array): void {
  frame.exec.memory.writeBytes(allocateBuffer(frame, irp, BUFIO, bytes.length).data, bytes);
  irp.byteCount = bytes.length;
}

export function bufferedOutput({ memory }: Executive, irp: Irp): Uint8Array {
  return memory.readBytes(BUFIO.at(memory, irp.buffer).data, irp.byteCount);
}

/** In the requester's context: delivers the IRP$L_ABCNT bytes that were read, and frees the buffer. */
export function emptyBuffer({ exec, pcb }: Frame, irp: Irp): void {
  const buffer = BUFIO.at(exec.memory, irp.buffer);
  const caller = exec.processSpace[modeOf(irp)];
  if (caller.canWrite(buffer.userAddress, irp.bytesDone) || irp.bytesDone === 0) {
    caller.writeBytes(buffer.userAddress, exec.memory.readBytes(buffer.data, irp.bytesDone));
  } else irp.ioStatus1 = SS.ACCVIO;
  exec.processes.jobOf(pcb).bytesLeft += irp.bytesCharged;
  exec.pool.deallocate(buffer);
}
