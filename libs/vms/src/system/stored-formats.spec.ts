// Files as the first release wrote them. Never make these samples again: users have such files.
import { gunzipSync } from 'node:zlib';
import { LAST_VIEW_FILE, QUORUM_FILE, readFile } from '../cnxman/cluster-files';
import { Rig } from '../cnxman/testing/rig';
import { Workstation } from '../dcl/testing/workstation';
import { MemoryDisk } from '../disk';

/** The macro INVOKE; the routine GREET, which prints `kept`; a program that invokes it; its image. */
const BUILT = {
  MLB: `
    H4sIAAAAAAAAAwtzjHD2CQ0OcQ1S8PF0CnIMimRgZGRkYGBg8/QL8/d2ZWBgYNBhYGDg1PN1dA7yV4CIKvg5+rpycTo7+v
    gEKygb6LjHQQT0XP1cfLkAu6FKaFQAAAA=`,
  OLB: `
    H4sIAAAAAAAAA12PMU/DMBCF35k0KqgUhFAkBIMH1gSDkKBMOG2EIiU0cpyoTAghJgYQYu/KT2IAZv4NIwKaArbbpW/yPd
    +9+66Wo35WlTpRPEtjJdUFCATAj3KZnkfm2TpTSaJPCRAwas//BD8Ic6nC/d7xERe9EyH4ogKAajnaq/OS51fXD3e8Foeh
    EKFdYrUccS7jkvMIeKIOAG8gtQTesW6K/nCQYAPEsALmRhzRJsiEdLM03i0qfTmsdFHpGMy32cXEQ5d8agPYntze3D/6zP
    nA+MP1bE1/aDFg59dTaDWrL1gyLcHX7Nxm7RluKvi0hAbVmmxmGlKD3HTe5ua3Q53SK/uP+wOIOua4bgEAAA==`,
  OBJ: `
    H4sIAAAAAAAAAzNgAAEONj1fR08/PUYDBSNdX8cgXUNLC3MFA0srAwMFdCDGwMAY5hihH+YbrOCbmFyUrxBmYKJrYKDKwM
    gABZx6CgqOTsEKCnoMDCcYhSAiTj6Oft4KegyCDIxMDFwwxSwgexkkGBhBfFb3IFfXEBCLIzgyWMU1wjNElYGJDaw04A8D
    w2+YEpk/dwN+MyJUyTA4MrD+5d3DwAxSKvYT6p2/IjsYILrFPiFcAHLPX+59MJnfYCf8Y9zLwM7ADHUWAFYR2oQWAQAA`,
  EXE: `
    H4sIAAAAAAAAA1vBYMDgwhDBAAIGRgamjIwMDP+hgAELyLj/r56BDVWMFUozIokx+/u4YNOPDhgNUPkNh6qjn13uZ2A1MN
    E1QJITYGAEm9/FwMDABOWD6AaQXVA+M1SehYGBgYdBhOHNf3uGHgaGvwgfjQJ0wMLAx8jBxMCQnVpQQkx8jYLhBurf//j7
    //9vxvkM7/7Vswy0a0YBvcFvhvff//7/fzfgN+N8B1DpPgpGEODdA6bY9HwdPf30RHYwgCp3Tj0FJx9HP28FPSEGBgbufW
    BBFpAKxr2oGvh3gKtjFhfHEEceBgYGEJ+FgYHF2d/FVQBUDe8D81ndg1xdQxj3DrBnRwEGAAAf+B9qAAoAAA==`,
};
const VERSION_OFFSETS = { MLB: 19, OLB: 19, OBJ: 4, EXE: 13 };

const CLUSTER_FILES = {
  'CLUSTER.DAT': `
    AZViRHtg8ZTk4QcBAAAAAQAAAAIAAAACAAECAQABAACATkkefgABBAUAQUxQSEEBAgABBABEVUEwAcoIAAACAAEAAYBOSR
    5+AAIEBABCRVRBAQIAAQQARFVBMAHKCAAA`,
  'QUORUM.DAT': 'AcsEYc6xPJbk4Qdg8ZTk4QcBAAAAAAA=',
};

describe('objects, libraries and images', () => {
  let station: Workstation;
  beforeAll(() => {
    station = new Workstation({ 'main.mar': '.ENTRY MAIN,0\nINVOKE GREET\nRET\n.END MAIN\n' });
    for (const [type, offset] of Object.entries(VERSION_OFFSETS)) {
      const bytes = new Uint8Array(gunzipSync(Buffer.from(BUILT[type as 'EXE'], 'base64')));
      station.save(`OLD.${type}`, bytes);
      station.save(`NEW.${type}`, bytes.with(offset, bytes[offset] + 1));
    }
  });

  it('of the first release are assembled with, linked and run', () => {
    station.expectDialogue(`
      $ RUN OLD
      kept
      $ LINK/EXECUTABLE=AGAIN OLD,OLD/LIBRARY
      $ RUN AGAIN
      kept
      $ MACRO MAIN+OLD/LIBRARY
      $ LINK MAIN,OLD/LIBRARY
      $ RUN MAIN
      kept`);
  });

  it.each([
    ['MACRO MAIN+NEW/LIBRARY', 'has format 2, and this release reads only format 1'],
    ['LINK OLD,NEW/LIBRARY', 'has format 2, and this release reads only format 1'],
    ['LIBRARY NEW OLD', 'has format 2, and this release reads only format 1'],
    ['LINK NEW', 'structure level (1); this release reads only level 0'],
    ['RUN NEW', 'FILESTRUCT, unsupported file structure level'],
    ['ANALYZE/IMAGE NEW', 'has format 03.05, and this release reads only up to format 02.05'],
  ])('of a later one are refused by %s', (command, reason) => {
    expect(station.command(command)).toContain(reason);
  });
});

describe("the connection manager's files", () => {
  const diskWith = (name: keyof typeof CLUSTER_FILES, format: number) => {
    const disk = new MemoryDisk();
    disk.write([name], new Uint8Array(Buffer.from(CLUSTER_FILES[name], 'base64')).with(0, format));
    return disk;
  };

  it('of format 1 are read', () => {
    expect(readFile(diskWith('CLUSTER.DAT', 1), LAST_VIEW_FILE)).toMatchObject({
      clusterId: 8666784002400,
      quorum: 2,
      members: [
        { name: 'ALPHA', port: 0, csid: 0x10001, leaseMs: 2250 },
        { name: 'BETA', port: 1, csid: 0x10002, leaseMs: 2250 },
      ],
    });
    expect(readFile(diskWith('QUORUM.DAT', 1), QUORUM_FILE)).toEqual({
      signature: 8666784087217,
      clusterId: 8666784002400,
      epoch: 1,
      fencedPorts: 0,
    });
  });

  it.each(['CLUSTER.DAT', 'QUORUM.DAT'] as const)('stop the boot if %s is later', (name) => {
    const rig = new Rig({ disk: diskWith(name, 2), parameters: { DISK_QUORUM: 'DUA0' } });
    rig.powerOn('ALPHA');
    rig.run(10_000);
    expect(rig.printed('ALPHA')).toContain(
      `${name} has format 2, and this release reads only up to format 1`,
    );
    expect(rig.node('ALPHA').state).toBe('halted');
    expect(rig.disk.read([name])).toEqual(diskWith(name, 2).read([name]));
  });
});
