// The interrupts that are waiting for IPL to drop. A request is held until it is taken, and asking
// twice is the same as asking once.

import { HIGHEST_IPL, Scb, SCB_BYTES } from '../architecture/constants';
import { lowestSetBit } from '../architecture/numbers';

const WORDS_PER_LEVEL = SCB_BYTES / 4 / 32;

export class InterruptRequests {
  /** SISR: a bit for each of the software levels 1 to 15. */
  software = 0;
  private deviceLevels = 0;
  /** For each level, a bit for each SCB vector. */
  private readonly vectors = new Int32Array((HIGHEST_IPL + 1) * WORDS_PER_LEVEL);

  /** The highest level requested, or -1. */
  get highest(): number {
    return 31 - Math.clz32(this.software | this.deviceLevels);
  }

  request(ipl: number, scbOffset: number): void {
    if (!(ipl >= 1 && ipl <= HIGHEST_IPL) || (scbOffset & (SCB_BYTES - 4)) !== scbOffset) {
      throw new RangeError(`no interrupt has IPL ${ipl} and SCB offset ${scbOffset}`);
    }
    this.vectors[ipl * WORDS_PER_LEVEL + (scbOffset >> 7)] |= 1 << ((scbOffset >> 2) & 31);
    this.deviceLevels |= 1 << ipl;
  }

  withdraw(ipl: number, scbOffset: number): void {
    this.vectors[ipl * WORDS_PER_LEVEL + (scbOffset >> 7)] &= ~(1 << ((scbOffset >> 2) & 31));
    if (this.firstDeviceAt(ipl) < 0) this.deviceLevels &= ~(1 << ipl);
  }

  /** Takes a request at a level that has one, and returns its SCB offset. */
  acknowledge(ipl: number): number {
    if ((this.deviceLevels & (1 << ipl)) === 0) {
      this.software &= ~(1 << ipl);
      return Scb.softwareInterrupt + 4 * ipl;
    }
    const scbOffset = this.firstDeviceAt(ipl);
    this.withdraw(ipl, scbOffset);
    return scbOffset;
  }

  private firstDeviceAt(ipl: number): number {
    for (let word = 0; word < WORDS_PER_LEVEL; word++) {
      const bits = this.vectors[ipl * WORDS_PER_LEVEL + word];
      if (bits !== 0) return 4 * (32 * word + lowestSetBit(bits));
    }
    return -1;
  }
}
