// What reaches a paused node waits for it, as it would in the socket of a stopped process.
import type { CiPath, VmsNode } from '@vaxcluster/vms';

/** Packets beyond this many are lost. */
export const MAX_HELD_PACKETS = 4096;

export class HeldPackets {
  private packets: Parameters<VmsNode['receivePacket']>[] = [];

  hold(path: CiPath, source: number, bytes: Uint8Array): void {
    if (this.packets.length < MAX_HELD_PACKETS) this.packets.push([path, source, bytes]);
  }

  /** Hands the packets to the node, in order; without a node they are discarded. */
  release(node?: VmsNode): void {
    const { packets } = this;
    this.packets = [];
    for (const packet of packets) node?.receivePacket(...packet);
  }
}
