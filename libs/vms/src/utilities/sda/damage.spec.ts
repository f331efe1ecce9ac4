// Whatever has happened to a dump, each command ends, with a display or a message.
import fc from 'fast-check';
import { parseCommand } from '../../cli';
import { decodeDump, dumpPath } from '../../crash';
import { bytesOf, DMP, VmsError } from '../../defs';
import { MacroNode } from '../../testing/macro-node';
import { COMMANDS } from './commands';
import { Session } from './session';
import { Analyst } from './testing/analyst';

const LINES =
  `SHOW CRASH|SHOW HEADER|SHOW SUMMARY/IMAGE|SHOW STACK/ALL|SHOW CALL|SHOW LOCK|SHOW RESOURCE
SHOW PROCESS/PCB/PHD/REG/WORK/PROC/P0/CHAN/LOCKS/RMS|SHOW DEVICE|SHOW POOL/IRP/LRP/SRP/NONPAGED/HEADER
SHOW CLUSTER|SHOW CLUSTER/SCS|SHOW CONNECTIONS|SHOW PORTS|SHOW PFN/FREE/MOD|SHOW PAGE G0;4000|EXAMINE/P0
FORMAT @SCH$GL_CURPCB|FORMAT/TYPE=PHD @CTL$GL_PHD|FORMAT @EXE$GL_TQFL|VALIDATE QUEUE EXE$GL_TQFL
EXAMINE/INS @PC;20|EXAMINE/TIME EXE$GQ_SYSTIME|SHOW PROCESS/INDEX=1/PCB/REG|SHOW STACK`.split(
    /[|\n]/,
  );
/** A longer display is not stuck: it lets the node run, and Ctrl/C ends it. */
const STEPS_FOLLOWED = 300;

const node = new MacroNode({
  hasCi: true,
  parameters: { PHYSICALPAGES: 4096, MAXPROCESSCNT: 16, RESHASHTBL: 16 },
});
node.run(`$CREATE FAB=F\n$CONNECT RAB=R\n$CMKRNL_S 10$\n10$: .WORD 0\nCLRL @#0
  .PSECT DATA,NOEXE,WRT,LONG\nF: $FAB FNM=<X.DAT>,FAC=PUT,SHR=PUT\nR: $RAB FAB=F`);
const sound = node.cluster.disk.read(dumpPath('ALPHA'));

/** Gives how many of the commands ended with a message. */
function tryEverything(file: Uint8Array): number {
  const attempt = (work: () => void): number => {
    try {
      work();
      return 0;
    } catch (error) {
      if (error instanceof VmsError) return 1;
      throw error;
    }
  };
  let failures = 0;
  const refusals = attempt(() => {
    const dump = decodeDump(file);
    const session = new Session(dump, { ...dump, file });
    for (const command of LINES.map((line) => parseCommand(line, COMMANDS))) {
      failures += attempt(() => {
        const display = command.definition.show!(session, command)[Symbol.iterator]();
        for (let step = 0; step < STEPS_FOLLOWED && !display.next().done;) step++;
      });
    }
  });
  return refusals + failures;
}

it('a sound dump gives no message', () => expect(tryEverything(sound)).toBe(0));

it('a damaged dump gives displays or messages, and nothing else', () => {
  const longs = new Uint32Array(sound.buffer);
  const { parts } = decodeDump(sound);
  // Damage tells most where there are pointers, and most of all if it points somewhere likely.
  const pointers = [...longs.keys()].filter(
    (at) => 4 * at >= parts.pages && longs[at] >>> 28 === 8,
  );
  const pointer = fc.nat(pointers.length - 1).map((index) => pointers[index]);
  const place = fc.oneof(
    { arbitrary: pointer, weight: 20 },
    { arbitrary: fc.tuple(pointer, fc.nat(8)).map(([at, past]) => at + past), weight: 20 },
    { arbitrary: fc.nat(longs.length - 1), weight: 4 },
    { arbitrary: fc.integer({ min: 4, max: DMP.offset.reason / 4 }), weight: 1 },
  );
  const value = fc.oneof(
    fc.constantFrom(0, -1, 0x7fffffff),
    fc.integer(),
    pointer.map((at) => longs[at]),
  );
  const length = fc.oneof(
    { arbitrary: fc.constant(sound.length), weight: 4 },
    fc.nat(sound.length),
  );
  let messages = 0;
  fc.assert(
    fc.property(
      fc.array(fc.tuple(place, value), { maxLength: 120, size: 'max' }),
      length,
      (wounds, kept) => {
        const damaged = longs.slice();
        for (const [at, longword] of wounds) damaged[at] = longword;
        messages += tryEverything(new Uint8Array(damaged.buffer, 0, kept));
      },
    ),
    { seed: 780, numRuns: 100, endOnFailure: true },
  );
  expect(messages).toBeGreaterThan(100);
});

it('says what is wrong with a file that is no dump, or only part of one', () => {
  const { cluster } = node;
  cluster.runUntil(() => cluster.node('ALPHA').acceptsLogins);
  const sda = new Analyst(node.logIn());
  const analyze = (file: Uint8Array): string => {
    cluster.disk.write(['SYSTEM', 'BAD.DMP'], file);
    return sda.analyze('/CRASH BAD');
  };
  expect(analyze(new Uint8Array())).toMatch(/%SDA-F-DUMPEMPTY/);
  expect(analyze(bytesOf('Dear diary'))).toMatch(/%SDA-F-DUMPEMPTY/);
  expect(analyze(sound.slice(0, 2000))).toMatch(/%SDA-F-SHORTDUMP/);
  expect(analyze(sound.slice(0, -20 * 512))).toMatch(
    /%SDA-W-SHORTDUMP, the dump only contains \d+ out of/,
  );
  expect(sda.type('SHOW CRASH')).toMatch(/SSRVEXCEPT/);
});
