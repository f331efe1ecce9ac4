import { Random } from '@vaxcluster/sim';
import { Mode, Protection } from '@vaxcluster/vax';
import { CTL_ADDRESS, P1_VECTORS, PHD, SS } from '../../defs';
import { ADDRESS_SERVICES } from './address-services';
import { FIXED_P1_START, HEADER_WINDOW, STACK_BASES } from './control-region';
import { SECTION_FLAGS } from './global-sections';
import { protectionOf } from './pte';
import { SECTION_SERVICES } from './section-services';
import { auditMemory } from './testing/audit';
import {
  expectedTotal,
  LITTLE_MEMORY,
  longs,
  longsIn,
  PAGE,
  pagesAt,
  Rig,
  type Subject,
  TOOLBOX_ADDRESS,
} from './testing/rig';
import { WORKING_SET_SERVICES } from './working-set-services';

const { EXPREG, GBL, PAGFIL, PERM, PFNMAP, SYSGBL, WRT } = SECTION_FLAGS;
const NOTHING = [0xffffffff, 0xffffffff];
const HERE = 0x20000;

/** The status of a service whose second argument is RETADR, and the range that it returned. */
function withRange(
  process: Subject,
  name: string,
  first: number | Uint8Array,
  ...rest: (number | string | Uint8Array)[]
) {
  const range = longs(0, 0);
  return [process.service(name, first, range, ...rest), ...longsIn(range)];
}

describe('the address space services', () => {
  it('grow and shrink both regions', () => {
    const process = new Rig().process();
    expect(withRange(process, 'EXPREG', 4, 0, 0)).toEqual(['NORMAL', 0x400, 0xbff]);
    expect(withRange(process, 'CNTREG', 3, 0, 0)).toEqual(['NORMAL', 0xbff, 0x600]);
    expect(process.space.p0End).toBe(0x600);
    const bottom = FIXED_P1_START - 2 * PAGE;
    expect(withRange(process, 'EXPREG', 2, 0, 1)).toEqual(['NORMAL', FIXED_P1_START - 1, bottom]);
    process.tool('STAMP', bottom, 2, 1);
    expect(withRange(process, 'CNTREG', 2, 0, 1)).toEqual(['NORMAL', bottom, FIXED_P1_START - 1]);
    expect(process.space.p1Start).toBe(FIXED_P1_START);
    expect(process.service('EXPREG', 0, 0, 0, 0)).toBe('ILLPAGCNT');
  });

  it('create fresh pages over old ones, and leave holes where they delete', () => {
    const process = new Rig().process();
    expect(withRange(process, 'CRETVA', longs(HERE + 5, HERE + 1030), 0)).toEqual([
      'NORMAL',
      HERE,
      HERE + 1535,
    ]);
    process.tool('STAMP', HERE, 3, 1);
    process.service('CRETVA', pagesAt(HERE, 1), 0, 0);
    process.service('DELTVA', pagesAt(HERE + PAGE, 1), 0, 0);
    expect([-1, 0, 1, 2].map((page) => process.kindAt(HERE + page * PAGE))).toEqual([
      'none',
      'demandZero',
      'none',
      'valid',
    ]);
    process.service('DELTVA', longs(HERE, 0x3fffffff), 0, 0);
    expect(process.space.p0End).toBe(TOOLBOX_ADDRESS + PAGE);
  });

  it.each([
    ['the kernel stack', STACK_BASES[Mode.kernel] - 1, 'PAGOWNVIO'],
    ['the gap below it', STACK_BASES[Mode.kernel] - 8 * PAGE, 'PAGOWNVIO'],
    ['the pointer page', CTL_ADDRESS, 'PAGOWNVIO'],
    ['the vectors', P1_VECTORS, 'PAGOWNVIO'],
    ['the header', HEADER_WINDOW, 'PAGOWNVIO'],
    ['system space', 0x80000000, 'NOPRIV'],
  ])('keep user mode from %s', (_, address, status) => {
    const process = new Rig().process();
    for (const name of ['CRETVA', 'DELTVA'])
      expect(process.service(name, longs(address, address), 0, Mode.kernel)).toBe(status);
    expect(process.service('SETPRT', longs(address, address), 0, 0, Protection.UW, 0)).not.toBe(
      'NORMAL',
    );
  });

  it('obey VIRTUALPAGECNT, PGFLQUOTA and the size of the page file', () => {
    const rig = new Rig({ VIRTUALPAGECNT: 4096, PAGEFILE: 2500 });
    const [poor, rich] = [rig.process({ quotas: { PGFLQUOTA: 1000 } }), rig.process()];
    expect(withRange(rich, 'EXPREG', 4000, 0, 0)).toEqual(['VASFULL', ...NOTHING]);
    const address = poor.expand(1000);
    expect(withRange(poor, 'EXPREG', 1, 0, 0)).toEqual(['EXQUOTA', ...NOTHING]);
    rich.service('SETRWM', 1);
    expect(rich.service('EXPREG', 2000, 0, 0, 0)).toBe('INSFMEM');
    poor.service('DELTVA', pagesAt(address, 600), 0, 0);
    expect(rich.expand(2000)).toBe(0x400);
    expect(poor.service('EXPREG', 50, 0, 0, 0)).toBe('NORMAL');
  });

  it('change protection, and make a read-only page of a file copy-on-reference', () => {
    const rig = new Rig();
    const process = rig.process();
    const before = rig.holdings();
    const previous = new Uint8Array(1);
    const protect = (address: number, code: number): string =>
      process.service('SETPRT', pagesAt(address, 1), 0, 0, code, previous);
    const canWrite = (): boolean => process.do(({ memory }) => memory.canWrite(TOOLBOX_ADDRESS, 1));
    process.tool('SPIN', 1);
    expect([canWrite(), protect(TOOLBOX_ADDRESS, Protection.UW), canWrite()]).toEqual([
      false,
      'NORMAL',
      true,
    ]);
    expect(previous[0]).toBe(Protection.UR);
    expect(rig.holdings().reservable).toBe(before.reservable - 1);
    expect([protect(TOOLBOX_ADDRESS, Protection.UR), canWrite()]).toEqual(['NORMAL', false]);
    expect([protect(PAGE, 1), protect(0, 4), protect(HERE, 4)]).toEqual([
      'IVPROTECT',
      'ACCVIO',
      'LENVIO',
    ]);
    process.exitImage();
    expect(rig.holdings().reservable).toBe(before.reservable);
  });

  it('end the image, and not the process, when it deletes its own stack', () => {
    const process = new Rig().process();
    process.driven.call('SYS$DELTVA', [longs(FIXED_P1_START, STACK_BASES[Mode.user] - 1), 0, 0]);
    expect(process.expand(1)).toBe(PAGE);
  });

  it('find P1 laid out by its parameters, and the header in its window', () => {
    const process = new Rig({
      CHANNELCNT: 64,
      CTLPAGES: 50,
      PIOPAGES: 30,
      IMGIOCNT: 10,
      CLISYMTBL: 20,
    }).process();
    const protections = [2, 52, 53, 92, 93, 112, 113].map((pages) =>
      protectionOf(process.space.readPte(HEADER_WINDOW - pages * PAGE)),
    );
    const { URKW, UREW, URSW, NA } = Protection;
    expect(protections).toEqual([URKW, URKW, UREW, UREW, URSW, URSW, NA]);
    const seen = process.do(({ exec, memory }) => PHD.at(memory, exec.control.header).firstFreeP0);
    expect(seen).toBe(TOOLBOX_ADDRESS + PAGE);
  });
});

describe('the section services', () => {
  function create(
    process: Subject,
    flags: number,
    { pageCount = 8, protection = 0, version = 0, pfn = 0 } = {},
  ) {
    return withRange(
      process,
      'CRMPSC',
      longs(0, 0),
      0,
      flags | EXPREG,
      'COMMON',
      longs(0, version),
      0,
      0,
      pageCount,
      pfn,
      protection,
      0,
    );
  }
  function map(process: Subject, flags: number, ident = longs(0, 0), firstPage = 0) {
    return withRange(process, 'MGBLSC', pagesAt(HERE, 5000), 0, flags, 'COMMON', ident, firstPage);
  }

  it('share a page file section through paging, and delete it with its last mapping', () => {
    const rig = new Rig(LITTLE_MEMORY);
    const [one, other] = [rig.process(), rig.process()];
    const before = rig.holdings();
    expect(create(one, GBL | PAGFIL, { pageCount: 3000 })).toEqual([
      'CREATED',
      0x400,
      0x400 + 3000 * PAGE - 1,
    ]);
    expect(map(other, WRT)).toEqual(['NORMAL', HERE, HERE + 3000 * PAGE - 1]);
    one.tool('STAMP', 0x400, 3000, 1);
    other.tool('STAMP', HERE, 3000, 2);
    expect(one.tool('TOTAL', 0x400, 3000)).toBe(expectedTotal(3000, 1, 2));
    auditMemory(rig.exec);
    one.exitImage();
    expect(other.tool('TOTAL', HERE, 3000)).toBe(expectedTotal(3000, 1, 2));
    other.exitImage();
    expect(map(one, 0)).toEqual(['NOSUCHSEC', ...NOTHING]);
    expect(rig.holdings()).toEqual({ ...before, sectionFiles: 0 });
    auditMemory(rig.exec);
  });

  it('keep a permanent section until it is deleted and unmapped', () => {
    const rig = new Rig();
    const [one, other] = [rig.process(), rig.process({ uic: 0x400001, privileges: [] })];
    expect(create(other, GBL | PAGFIL | PERM)[0]).toBe('NOPRIV');
    create(one, GBL | PAGFIL | PERM | SYSGBL);
    one.tool('STAMP', 0x400, 8, 0);
    one.delete();
    expect(map(other, SYSGBL, longs(0, 0), 5)).toEqual(['NORMAL', HERE, HERE + 3 * PAGE - 1]);
    expect(map(other, SYSGBL, longs(0, 0), 8)[0]).toBe('ENDOFFILE');
    expect(other.service('DGBLSC', SYSGBL, 'COMMON', 0)).toBe('NOPRIV');
    expect(rig.process().service('DGBLSC', SYSGBL, 'COMMON', 0)).toBe('NORMAL');
    expect(map(other, SYSGBL)[0]).toBe('NOSUCHSEC');
    expect(other.tool('TOTAL', HERE, 3)).toBe(expectedTotal(3, 5));
    other.exitImage();
    expect(rig.exec.globalPages.usedCount).toBe(0);
  });

  it('go by group, protection and version', () => {
    const rig = new Rig();
    const [owner, friend, stranger] = [0x400001, 0x400002, 0x500001].map((uic) =>
      rig.process({ uic, privileges: [] }),
    );
    create(owner, GBL | PAGFIL, { protection: 0xf200, version: 0x01000005 });
    expect([map(stranger, 0)[0], map(friend, WRT)[0], map(friend, 0)[0]]).toEqual([
      'NOSUCHSEC',
      'NOPRIV',
      'NORMAL',
    ]);
    expect(friend.service('SETPRT', pagesAt(HERE, 1), 0, 0, Protection.UW, 0)).toBe('NOPRIV');
    const idents = [
      longs(1, 0x01000005),
      longs(1, 0x01000004),
      longs(2, 0x01000004),
      longs(2, 0x01000006),
      longs(3, 0),
    ];
    expect(idents.map((ident) => map(friend, 0, ident)[0])).toEqual([
      'NORMAL',
      'NOSUCHSEC',
      'NORMAL',
      'NOSUCHSEC',
      'IVSECIDCTL',
    ]);
  });

  it('translate GBL$ logical names', () => {
    const process = new Rig().process();
    create(process, GBL | PAGFIL);
    process.service('CRELOG', 2, 'GBL$ALIAS', 'COMMON', 0);
    const mapAs = (name: string): string =>
      process.service('MGBLSC', pagesAt(HERE, 1), 0, 0, 0, name, 0, 0);
    expect(['ALIAS', '_ALIAS', '', 'X'.repeat(44)].map(mapAs)).toEqual([
      'NORMAL',
      'NOSUCHSEC',
      'IVLOGNAM',
      'IVLOGNAM',
    ]);
  });

  it('map physical pages for a process with PFNMAP', () => {
    const rig = new Rig();
    const process = rig.process();
    const pfn = rig.exec.memory.physicalAddress(0x80000000) / PAGE;
    expect(create(rig.process({ privileges: [] }), PFNMAP, { pfn })[0]).toBe('NOPRIV');
    expect(create(process, PFNMAP, { pfn: 131_070 })[0]).toBe('BADPARAM');
    expect(create(process, PFNMAP, { pfn, pageCount: 1 })).toEqual(['NORMAL', 0x400, 0x5ff]);
    expect(process.tool('TOTAL', 0x400, 1)).toBe(process.tool('TOTAL', 0x80000000, 1));
    process.delete();
    auditMemory(rig.exec);
  });

  it.each([
    [{ GBLPAGES: 512 }, GBL | PAGFIL, 'GPTFULL'],
    [{ GBLPAGFIL: 599 }, GBL | PAGFIL, 'EXGBLPAGFIL'],
    [{}, PAGFIL, 'IVSECFLG'],
    [{}, GBL, 'IVCHAN'],
  ])('refuse what they cannot do: %j, flags %d', (parameters, flags, status) => {
    const rig = new Rig(parameters);
    const process = rig.process();
    const before = rig.holdings();
    expect(create(process, flags, { pageCount: 600 })[0]).toBe(status);
    expect(rig.holdings()).toEqual(before);
  });

  it('complete $UPDSECW with nothing to write', () => {
    const process = new Rig().process();
    const iosb = longs(0, 0);
    create(process, GBL | PAGFIL);
    expect(process.service('UPDSECW', pagesAt(0x400, 8), 0, 0, 0, 1, iosb, 0, 0)).toBe(
      'NOTMODIFIED',
    );
    expect(longsIn(iosb)[0]).toBe(SS.NOTMODIFIED);
  });
});

it.each([1, 2, 3])('random calls leave memory consistent and leak nothing: seed %d', (seed) => {
  const random = new Random(seed);
  const pick = <T>(choices: readonly T[]): T => choices[Math.floor(random.next() * choices.length)];
  const rig = new Rig({ ...LITTLE_MEMORY, BALSETCNT: 3 });
  const processes = [0, 1, 2, 3].map(() => rig.process({ privileges: [] }));
  const names = Object.keys({ ...ADDRESS_SERVICES, ...WORKING_SET_SERVICES, ...SECTION_SERVICES });
  const count = (): number => pick([0, 1, 3, 40, 700, -50, 0x7fffffff]);
  const address = (): number =>
    pick([0x400, HERE, 0x80000, 0x7fe00000, CTL_ADDRESS]) + PAGE * pick([0, 1, 30, 500]);
  const flags = (): number =>
    pick([GBL | PAGFIL, GBL | PAGFIL | EXPREG, WRT, 0, Protection.UW, Protection.UR]);
  for (let round = 0; round < 500; round++) {
    const [process, name] = [pick(processes), pick(names).replace('EXE$', '')];
    const first = /EXPREG|ADJWSL/.test(name) ? count() : longs(address(), address());
    const section = pick(['A', 'B']);
    if (name === 'DGBLSC') process.service(name, 0, section, 0);
    else if (name !== 'CNTREG')
      process.service(
        name,
        first,
        pick([0, 4, longs(0, 0)]),
        0,
        /REG/.test(name) ? 0 : flags(),
        /SC$/.test(name) ? section : 0,
        0,
        0,
        0,
        count(),
        0,
        0,
        0,
      );
    const [start, length] = [address(), PAGE * pick([1, 20, 300])];
    process.do(({ memory }) => memory.canWrite(start, length) && memory.clear(start, length));
  }
  for (const process of processes) process.delete();
  auditMemory(rig.exec);
  const { pageFile, globalPages, parameters, pagingDisk } = rig.exec;
  expect([pageFile.reservableCount, globalPages.usedCount, pagingDisk.sectionFiles.size]).toEqual([
    parameters.PAGEFILE,
    0,
    0,
  ]);
});
