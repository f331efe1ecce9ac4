import fc from 'fast-check';
import {
  CorruptFileError,
  createLibrary,
  finish,
  parseLinkOptions,
  readImage,
  readLibrary,
  updateLibrary,
} from '.';
import { hexOf, idents, linked, object } from './testing/build';

const program = () =>
  object(
    'P',
    `.IDENT /V2/\n.PSECT D,NOEXE\nT: .ASCID /text/\n.BLKB 4000\n.PSECT C,NOWRT\n.ENTRY GO,4\nPUSHAQ T\nCALLS #1,G^LIB$PUT_OUTPUT\n.END GO`,
  );

function records(bytes: Uint8Array): Uint8Array[] {
  const found = [];
  for (let at = 0; at < bytes.length;) {
    const length = bytes[at] + 256 * bytes[at + 1];
    found.push(bytes.subarray(at + 2, at + 2 + length));
    at += 2 + length + (length % 2);
  }
  return found;
}

describe('an object file', () => {
  it('is records of the VAX object language', () => {
    const [header, , ...rest] = records(
      object('A', '.PSECT P,LONG\n.ENTRY E,4\nJSB G^X+1\n.END E').bytes,
    );
    expect(Buffer.from(header).toString('latin1')).toBe(
      `\0\0\0\0\x08\x01A\x01016-SEP-1984 04:00${' '.repeat(17)}`,
    );
    expect(rest.map(hexOf)).toEqual([
      '01 00 00 00 00 00 00 00 00 09 2E 20 20 41 42 53 20 20 2E 00 02 C8 01 08 00 00 00 01 50',
      '01 02 00 0A 00 01 00 00 00 00 04 00 01 45',
      '01 01 00 00 00 01 58',
      '02 06 01 00 00 00 00 50 FD 04 00 16 00 01 58 03 01 00 00 00 33 1C',
      '05 FD 08 BC 00 03 00 00 00 00 16 FE 01 41 FD 0C B8 00 06 01 00 00 00 00 16 FA 01 50 08 00 00 00 FD 08 BE 00 06 01 00 00 00 00 16 FE 01 45 FE 01 BD',
      '03 00 01 00 00 00 00',
    ]);
  });

  it('has no record longer than 2048 bytes', () => {
    const lengths = records(object('A', '.BYTE 1[9000]\n.LONG X[900]').bytes).map(
      ({ length }) => length,
    );
    expect(Math.max(...lengths)).toBeLessThanOrEqual(2048);
  });

  it('may hold several modules', () => {
    const bytes = Buffer.concat([object('A', 'A == 1').bytes, program().bytes]);
    expect([...linked([{ name: 'BOTH.OBJ', bytes }]).symbols.keys()]).toEqual([
      'A',
      'GO',
      'LIB$PUT_OUTPUT',
    ]);
  });

  it('is refused wherever it is cut short', () => {
    const { name, bytes } = program();
    for (let length = 0; length < bytes.length - 1; length++) {
      expect(idents(linked([{ name, bytes: bytes.subarray(0, length) }]))).toEqual(['BADFORMAT']);
    }
  });
});

describe('an image file', () => {
  const image = () => Buffer.from(linked([program()]).image!);

  it('has a V4 header', () => {
    const bytes = image();
    expect(hexOf(bytes.subarray(0, 0x12))).toBe(
      'A8 00 30 00 44 00 58 00 00 00 00 00 30 32 30 35 01 01',
    );
    expect(bytes.readUInt32LE(0x30)).toBe(0x1200);
    expect(bytes.readBigUInt64LE(0x58 + 0x38)).toBe(
      BigInt(Date.UTC(1984, 8, 16, 4) - Date.UTC(1858, 10, 17)) * 10_000n,
    );
    expect(hexOf(bytes.subarray(0xa8, 0xe3))).toBe(
      [
        '10 00 01 00 01 00 00 00 8A 00 00 00 02 00 00 00',
        '0C 00 07 00 02 00 00 00 8C 00 00 00',
        '10 00 01 00 09 00 00 00 80 00 00 00 03 00 00 00',
        '0C 00 14 00 EC FF 3F 00 8C 00 00 FD',
        '00 00 FF',
      ].join(' '),
    );
    expect(bytes).toHaveLength(3 * 512);
  });

  it('reads back', () => {
    const expected = {
      name: 'TEST',
      identification: 'V2',
      transferAddress: 0x1200,
      stackPages: 20,
      systemVersion: 0,
    };
    expect(readImage(image())).toMatchObject({ ...expected, debug: false });
    expect(readImage(linked([program()], { debug: true }).image!)).toMatchObject({
      ...expected,
      debug: true,
    });
    expect(readImage(linked([object('A', 'NOP')]).image!).transferAddress).toBeUndefined();
  });

  it.each([
    [0x0c, 0x58, 'does not begin with an image header'],
    [0x11, 3, 'there is no image type 3'],
    [0xa8 + 4, 0, 'at 00000000 overlaps another or is outside P0 space'],
    [0xa8 + 12, 9, 'the image file is cut short'],
  ])('with byte %d set to %d is refused', (offset, value, message) => {
    const bytes = image();
    bytes[offset] = value;
    expect(() => readImage(bytes)).toThrow(message);
  });
});

describe('a damaged file', () => {
  const forDamaged = (original: Uint8Array, span: number, check: (bytes: Uint8Array) => void) => {
    const change = fc.tuple(fc.nat(span - 1), fc.nat(255));
    fc.assert(
      fc.property(fc.array(change, { minLength: 1, maxLength: 3 }), (changes) => {
        const bytes = Uint8Array.from(original);
        for (const [offset, value] of changes) bytes[offset] = value;
        try {
          check(bytes);
        } catch (error) {
          if (!(error instanceof CorruptFileError)) throw error;
        }
      }),
      { seed: 780, numRuns: 1000 },
    );
  };

  it('links to a sound image or draws an error', () => {
    const { name, bytes: original } = program();
    forDamaged(original, original.length, (bytes) => {
      let result!: ReturnType<typeof linked>;
      expect(() => (result = linked([{ name, bytes }], { map: 'full' }))).not.toThrow();
      if (result.image) expect(() => readImage(result.image!)).not.toThrow();
      else expect(result.diagnostics.some(({ severity }) => 'EF'.includes(severity))).toBe(true);
    });
  });

  it('is never taken for an image that reaches outside P0 space or its file', () => {
    forDamaged(linked([program()]).image!, 0xe4, (bytes) => {
      for (const { address, pageCount, bytes: pages } of readImage(bytes).sections) {
        expect(address).toBeGreaterThan(0);
        expect(address + 512 * pageCount).toBeLessThanOrEqual(0x40000000);
        if (pages) expect(pages).toHaveLength(512 * pageCount);
      }
    });
  });

  it('is a library with all its modules, or is refused', () => {
    const empty = { name: 'L.OLB', bytes: createLibrary('object') };
    const { library } = finish(updateLibrary({ library: empty, files: [program()] }));
    forDamaged(library!, 60, (bytes) => {
      const read = readLibrary(bytes);
      for (const name of read.moduleNames()) expect(read.module(name)).toBeDefined();
    });
  });

  it('of options draws only errors that name their line', () => {
    const original = Buffer.from(
      'CLUSTER=A,%X200,1,B/INCLUDE=(C)\nSYMBOL=X,1\nPSECT=P,WRT\nNAME="n"',
    );
    forDamaged(original, original.length, (bytes) => {
      for (const { line } of parseLinkOptions({ name: 'A.OPT', bytes }).diagnostics) {
        expect(line).toBeGreaterThan(0);
      }
    });
  });
});
