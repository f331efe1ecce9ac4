// Nothing that an unprivileged program passes to a service may harm the node, and nothing that a
// kernel-mode program does to the executive's structures may harm its host.
import { Random } from '@vaxcluster/sim';
import {
  bytesOf,
  CTL_ADDRESS,
  IO_FUNCTION,
  JPI,
  LKI,
  OPERATOR_REQUEST,
  QUI_FUNCTION,
  QUI_ITEM,
  QUI_SEARCH,
  SJC_FUNCTION,
  SJC_ITEM,
  SS,
  SYI,
  UAI,
  VECTOR_ADDRESSES,
} from '../defs';
import { MacroNode } from '../testing/macro-node';
import { SERVICE_PARAMETERS } from '../toolchain/system-libraries/service-parameters';
import { STACK_BASES } from '.';

/** More of each for a longer search, as in `ROUNDS=50 npx jest bad-input`. */
const ROUNDS = Number(process.env.ROUNDS ?? 1);

const SERVICES = Object.keys(VECTOR_ADDRESSES).filter((name) => name.startsWith('SYS$'));
/** These rightly end, restart or stall the program, so each is called last in a program of its own. */
const ENDS_PROGRAM = /\$(EXIT|DELPRC|FORCEX|IMGSTA|RUNDWN|SUSPND|HIBER|WAITFR|WFLOR|WFLAND|SYNCH)$/;
const CALLS_PER_PROGRAM = 48;
const CALL_LONGWORDS = 14;
const SOUP_LONGWORDS = 640;
const FINISHED = SS.SYNCH;
const MARK = 'PATCH ME';

/** Makes the calls in its table. A call that faults in user mode is unwound. */
const CALLER = `
        $SETRWM_S #1
        MOVAB GO_ON,(FP)
        $ASSIGN_S NULL,CHANNEL
        $ASSIGN_S NETWORK,CHANNEL
        MOVAL CALLS,R11
10$:    CALLG 4(R11),@(R11)
        ADDL2 #4*${CALL_LONGWORDS},R11
        TSTL (R11)
        BNEQ 10$
        $EXIT_S #${FINISHED}
        .ENTRY GO_ON,^M<>
        MOVL 8(AP),R0
        $UNWIND_S 8(R0)
        .ENTRY HARMLESS,^M<>
        RET
NULL:   .ASCID /NL:/
NETWORK: .ASCID /_NET:/
CHANNEL: .WORD 0
        .ALIGN LONG
        .ASCII /${MARK}/
        .ADDRESS SOUP,HARMLESS
CALLS:  .LONG 0[${CALLS_PER_PROGRAM * CALL_LONGWORDS + 1}]
        .PSECT SOUP,PAGE
SOUP:   .LONG -1[${SOUP_LONGWORDS}]`;

const WORDS = [
  'SYS$OUTPUT',
  'NL:',
  'LNM$JOB',
  'LNM$FILE_DEV',
  'LNM$PROCESS_DIRECTORY',
  'A',
  'MBA1:',
  'ALPHA',
  '!AS !UL!%D',
  '0 0:0:1',
  'NOTHING',
  '_DUA0:',
  'SYS$BATCH',
  'SYSTEM',
  '0::"TASK=A"',
  '0::"FAL="',
  ...Object.values(OPERATOR_REQUEST).map(
    (code) => `${String.fromCharCode(code)}\x01\0\0\x01\0\0\0text`,
  ),
];
const ITEM_CODES: Record<string, number[]> = {
  GETJPI: Object.values(JPI),
  GETSYI: Object.values(SYI),
  GETLKI: Object.values(LKI),
  GETUAI: Object.values(UAI),
  GETQUI: [...Object.values(QUI_ITEM), ...Object.values(QUI_SEARCH)],
  SNDJBC: Object.values(SJC_ITEM),
};
/** For the services whose function is not an I/O function. */
const FUNCTION_CODES: Partial<Record<string, number[]>> = {
  GETQUI: Object.values(QUI_FUNCTION),
  SNDJBC: Object.values(SJC_FUNCTION),
};
const PIECE_KINDS = 5;
const FIRST_PIECE_ROW = Math.ceil((2 * WORDS.length) / PIECE_KINDS);

class Forger {
  constructor(
    private readonly random: Random,
    private readonly soup: number,
    private readonly procedure: number,
    private readonly systemAddresses: readonly number[],
  ) {}

  below(limit: number): number {
    return Math.floor(this.random.next() * limit);
  }

  pick<Value>(values: readonly Value[]): Value {
    return values[this.below(values.length)];
  }

  value(): number {
    return this.pick([
      () => 0,
      () => 0,
      () => 0,
      () => this.below(6),
      () => this.below(130),
      () => this.pick([16, 32, 48, 255, 0xffff, 0x7fffffff, 0x80000000, 0xfffffffc, 0xffffffff]),
      () => this.below(2 ** 32),
      () => this.procedure,
      () => this.pick(this.systemAddresses),
      () => this.soup + 16 * this.below(SOUP_LONGWORDS / 4),
      () => this.soup + 16 * this.below(SOUP_LONGWORDS / 4),
      () => this.soup + 16 * this.below(SOUP_LONGWORDS / 4),
      () => this.soup + this.below(4 * SOUP_LONGWORDS + 4),
    ])();
  }

  /** What a parameter of this name might rightly be, so that calls get past their first check. */
  plausible(parameter: string, service = ''): number {
    const piece = (kind: number): number =>
      this.soup + 16 * (PIECE_KINDS * (FIRST_PIECE_ROW + this.below(20)) + kind);
    if (/^#CHAN/.test(parameter)) return 16 * (1 + this.below(3));
    const functions = FUNCTION_CODES[service.slice(4, 10)];
    if (/^#FUNC/.test(parameter) && functions) return this.pick(functions);
    if (/^#P2/.test(parameter)) return this.pick([0, 5, piece(0)]);
    if (/^#FUNC/.test(parameter))
      return this.pick(Object.values(IO_FUNCTION)) | (this.pick([0, 64]) << this.below(8));
    if (parameter.startsWith('#')) return this.pick([0, 0, 0, 1, 2, 5, 64]);
    if (/^(PIDADR|PRCNAM|ATTR|ACMODE|CSIDADR|NODENAME|MBXNAM|QUOTA|REPTIM|IDENT)/.test(parameter))
      return 0;
    if (/NAM|BUF|CTRSTR|IMAGE|PUT|ERROR/.test(parameter)) return piece(0);
    if (/AST|ADDRES/.test(parameter)) return this.pick([0, this.procedure]);
    return piece(Math.max(['', 'ITMLST', 'DAYTIM.Q', 'INADR.Q'].indexOf(parameter), 0) || 4);
  }

  /** Some words, then pieces that are in turn a descriptor, an item list, a time, a range and noise. */
  soupBytes(service: string): Buffer {
    const bytes = Buffer.alloc(4 * SOUP_LONGWORDS);
    const codes = ITEM_CODES[service.slice(4, 10)] ?? [1, 2, 2, 2, 3, 4];
    for (let piece = 2 * WORDS.length; 16 * piece < bytes.length; piece++) {
      const word = this.below(WORDS.length);
      const page = 0x4000 + 512 * this.below(8);
      const longwords = [
        [WORDS[word].length, this.soup + 32 * word],
        [(this.pick(codes) << 16) | this.below(20), this.plausible('')],
        [-this.below(500_000), -1],
        [page, page + 512 * this.below(3)],
        [this.value(), this.value(), this.value(), this.value()],
      ][piece % PIECE_KINDS];
      longwords.forEach((value, index) => bytes.writeUInt32LE(value >>> 0, 16 * piece + 4 * index));
    }
    WORDS.forEach((word, index) => bytes.write(word, 32 * index));
    return bytes;
  }

  call(service: string): number[] {
    const count = this.below(20) === 0 ? this.below(13) : 12;
    const key = Object.keys(SERVICE_PARAMETERS).find((names) =>
      names.split(' ').includes(service.slice(4)),
    );
    const parameters = SERVICE_PARAMETERS[key ?? '']?.split(' ') ?? [];
    const wildPercent = this.pick([0, 20, 20, 100]);
    const values = Array.from({ length: 12 }, (_, index) =>
      this.below(100) < wildPercent || !parameters[index]
        ? this.value()
        : this.plausible(parameters[index], service),
    );
    return [VECTOR_ADDRESSES[service], count, ...values];
  }
}

function forge(node: MacroNode, image: Buffer, service: string, random: Random): Buffer {
  const table = image.indexOf(MARK) + MARK.length;
  const { exec } = node;
  const systemAddresses = [
    CTL_ADDRESS,
    STACK_BASES[0] - 64,
    STACK_BASES[2] - 64,
    exec.symbol('SCH$GL_CURPCB'),
    exec.scheduler.current.jib,
  ];
  const forger = new Forger(
    random,
    image.readUInt32LE(table),
    image.readUInt32LE(table + 4),
    systemAddresses,
  );
  const others = SERVICES.filter((name) => !ENDS_PROGRAM.test(name));
  const names = Array.from({ length: CALLS_PER_PROGRAM }, (_, index) => {
    const isItsTurn = ENDS_PROGRAM.test(service)
      ? index === CALLS_PER_PROGRAM - 1
      : index % 2 === 1;
    return isItsTurn ? service : forger.pick(others);
  });
  const forged = Buffer.from(image);
  forged.set(
    new Uint8Array(Uint32Array.from(names.flatMap((name) => forger.call(name))).buffer),
    table + 8,
  );
  forged.set(
    forger.soupBytes(service),
    image.indexOf(Buffer.alloc(4 * SOUP_LONGWORDS, 0xff), table),
  );
  return forged;
}

it('every service, given random arguments by an unprivileged process, leaves the node whole', () => {
  const node = new MacroNode();
  const { exec, cluster } = node;
  node.install('CALLER', CALLER);
  const image = Buffer.from(cluster.disk.read(['SYSTEM', 'CALLER.EXE']));
  const statuses: number[] = [];
  exec.processes.accountants.push(
    ({ finalStatus }, { name }) => name === 'CALLER' && statuses.push(finalStatus),
  );
  const strangers = () => exec.processes.all().filter(({ group }) => group === 0o200);
  const holdings = (): unknown => [
    exec.pool.countUsedBytes(),
    exec.pagedPool.usage().usedBytes,
    exec.timers.entries().length,
    exec.processes.all().length,
  ];
  const before = holdings();

  for (let seed = 0; seed < ROUNDS * SERVICES.length; seed++) {
    const service = SERVICES[seed % SERVICES.length];
    cluster.disk.write(['SYSTEM', 'CALLER.EXE'], forge(node, image, service, new Random(seed)));
    node.command(
      'RUN/UIC=[200,7]/PRIVILEGES=(NOSAME,TMPMBX,NETMBX)/PROCESS_NAME=CALLER/PRIORITY=3 CALLER',
    );
    // A wild AST may loop in user mode, but whatever the process is doing it must be deletable.
    cluster.runUntil(() => strangers().length === 0, 100);
    for (const { extendedPid } of strangers())
      node.command(`STOP/IDENTIFICATION=${extendedPid.toString(16)}`);
    cluster.runUntil(() => strangers().length === 0, 5000);
    expect({ seed, service, holdings: holdings() }).toEqual({ seed, service, holdings: before });
  }
  expect(node.console).not.toMatch(/BUG CHECK/);
  // The rest ended on a wild AST or exit handler, or on pages that they had deleted.
  expect(statuses.filter((status) => status === FINISHED).length).toBeGreaterThan(
    statuses.length / 2,
  );
}, 600_000);

const BUSY = `
        $ASCEFC_S #64,NAME
        $SCHDWK_S ,,SOON,SOON
10$:    $SETIMR_S #64,SOON,AST
        $CRELOG_S #2,NAME,NAME
        $ENQW_S ,#5,LKSB,,NAME
        $HIBER_S
        $DEQ_S LKSB+4
        $CREPRC_S ,NAME
        $WAITFR_S #64
        BRW 10$
        .ENTRY AST,^M<>
        RET
SOON:   .LONG -100000,-1
LKSB:   .QUAD 0
NAME:   .ASCID /NOTHING/`;

it('wild stores into the executive end in a bugcheck at worst', () => {
  let crashes = 0;
  for (let seed = 0; seed < ROUNDS * 12; seed++) {
    const node = new MacroNode({ parameters: { PHYSICALPAGES: 16_384, BUGREBOOT: 0 } });
    const { exec, cluster } = node;
    const pcb = node.start('BUSY', BUSY);
    const data = exec.symbol('MMG$A_SYS_DATA');
    const areas = [
      ...Array(4).fill([data, exec.symbol('MMG$A_SYS_CODE') - data]),
      ...[pcb.address, pcb.header, pcb.jib].map((address) => [address, 0x70]),
      ...exec.timers.entries().map(({ address }) => [address, 0x30]),
    ];
    const random = new Random(seed);
    const forger = new Forger(
      random,
      data,
      pcb.address,
      areas.map(([address]) => address),
    );
    node.terminal.line.type(
      bytesOf('SHOW SYSTEM\rSHOW LOGICAL\rSTOP BUSY\r'.slice(0, 12 + (seed % 3) * 13)),
    );
    for (let round = 0; round < 20 && node.terminal.ending !== 'hangup'; round++) {
      const [start, sizeBytes] = forger.pick(areas);
      const address = start + 4 * forger.below(sizeBytes / 4);
      if (exec.memory.readPte(address) >>> 31 === 1)
        exec.memory.writeLong(address, forger.below(4) === 0 ? address : forger.value());
      cluster.machine('ALPHA').wake();
      // A host exception would be thrown from here.
      cluster.run(10);
    }
    if (node.terminal.ending === 'hangup') {
      expect(node.console).toMatch(/FATAL BUG CHECK/);
      crashes++;
    }
  }
  expect(crashes).toBeGreaterThan(0);
}, 600_000);

const WILD_JSB = `
        $CMKRNL_S KERNEL
        RET
        .ENTRY KERNEL,^M<R2,R3,R4,R5,R6>
        MOVAL VALUES,R6
        MOVQ 4(R6),R0
        MOVQ 12(R6),R2
        MOVQ 20(R6),R4
        JSB @(R6)
        MOVL #1,R0
        RET
        .ASCII /${MARK}/
VALUES: .LONG 0[7]`;

it('every kernel subroutine, given wild registers, ends in a bugcheck at worst', () => {
  const node = new MacroNode({ parameters: { PHYSICALPAGES: 16_384 } });
  const { cluster } = node;
  node.install('WILD', WILD_JSB);
  const image = Buffer.from(cluster.disk.read(['SYSTEM', 'WILD.EXE']));
  const subroutines = [...node.exec.image.routines].filter(
    ([, { definition }]) => definition.linkage === 'jsb',
  );
  let terminal = node.terminal;
  for (let seed = 0; seed < ROUNDS * subroutines.length; seed++) {
    const pcb = node.process('SYSTEM')!;
    const blocks = [pcb.address, pcb.address, pcb.jib, node.exec.timers.entries()[0].address];
    const forger = new Forger(
      new Random(seed),
      node.exec.symbol('MMG$A_SYS_DATA'),
      pcb.address,
      blocks,
    );
    const registers = Array.from({ length: 6 }, () =>
      forger.below(2) === 0 ? forger.pick(blocks) : forger.value(),
    );
    const values = Uint32Array.of(subroutines[seed % subroutines.length][0], ...registers);
    image.set(new Uint8Array(values.buffer), image.indexOf(MARK) + MARK.length);
    cluster.disk.write(['SYSTEM', 'WILD.EXE'], Uint8Array.from(image));
    terminal.type('RUN WILD');
    // A host exception would be thrown from here.
    cluster.run(30);
    cluster.kill('ALPHA');
    cluster.boot('ALPHA');
    terminal = node.logIn();
  }
  expect(node.console).toMatch(/FATAL BUG CHECK.* NOTPCB/);
}, 600_000);
