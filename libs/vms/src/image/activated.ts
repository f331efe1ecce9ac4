// What the activator remembers of the images in a process, until they are run down.
import type { Image } from '../toolchain';

export interface MappedImage {
  /** The name by which other images ask for it. */
  readonly name: string;
  readonly image: Image;
  /** What is added to its addresses: 0 for an executable image. */
  readonly base: number;
}

export class ActivatedImages {
  /** The main image is first. */
  readonly mapped: MappedImage[] = [];
  /** The shareable image that is being looked for or checked, for a message to name if that fails. */
  attempt: { readonly name: string; readonly file: string } | undefined;
  wantsDebugger = false;

  named(name: string): MappedImage | undefined {
    return this.mapped.find((image) => image.name === name);
  }

  clear(): void {
    this.mapped.length = 0;
    this.attempt = undefined;
    this.wantsDebugger = false;
  }
}

export function transferAddressOf({ image, base }: MappedImage): number {
  return image.transferAddress === undefined ? 0 : base + image.transferAddress;
}
