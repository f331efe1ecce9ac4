// An image file for a program whose code is in the system image, such as SYS$SYSTEM:INSTALL.EXE. All
// that it holds is a call.
import { PAGE_BYTES } from '@vaxcluster/vax';
import { bytesOf } from '../../defs';
import { ByteWriter } from '../binary';
import { writeImage } from '../image/write-image';
import { assemble } from '../macro/assemble';
import { finish } from '../work';

const CALLG_AP_ABSOLUTE = Uint8Array.of(0xfa, 0x6c, 0x9f);
const RET = 0x04;

/** It is shareable, so that it can be run by itself or, as a debugger is, merged with a program. */
export function entryImage(name: string, procedure: number): Uint8Array {
  const code = new ByteWriter().word(0).bytes(CALLG_AP_ABSOLUTE).long(procedure).byte(RET);
  return writeImage({
    name,
    identification: 'V04-000',
    linkTime: 0n,
    version: { match: 'ALWAYS', ident: 0 },
    transferAddress: 0,
    systemVersion: 0,
    debug: false,
    traceback: false,
    stackPages: 0,
    sections: [
      {
        address: 0,
        pageCount: 1,
        writable: false,
        pageFaultCluster: 0,
        bytes: code.padTo(PAGE_BYTES).take(),
      },
    ],
    needs: [],
  }).bytes;
}

/** The same as an object module, for LINK/DEBUG=file. Its psect sorts last, so the program does not move. */
export function entryObject(name: string, procedure: string): Uint8Array {
  const source = `.TITLE ${name}
    .PSECT _DEBUG_CODE
    START: .WORD 0
    CALLG (AP),G^${procedure}
    RET
    .END START`;
  const sources = [{ name, bytes: bytesOf(source) }];
  return (
    finish(assemble({ sources, libraries: [], date: '', traceback: false })).object ?? bytesOf('')
  );
}
