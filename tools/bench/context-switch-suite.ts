// Whether a context switch costs more when there are more processes. A ring of processes passes one
// wake around, so that every one of them runs in turn and no cache is spared.

import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { loginDirectory, STATE } from '@vaxcluster/vms';
import { cpuSeconds, printRow } from './suite';
import type { Suite, Target } from './suite';

const NODE = 'ALPHA';
const [FEW, MANY] = [50, 500];
const TARGET_RATIO = 2;
const ROUNDS = 5;
const ROUND_MS = 500;

/** Each wakes the one created before it. The first wakes the last, which it finds in the site cell. */
const MEMBER = `
	$PCBDEF
	.PSECT	DATA,NOEXE,LONG
NEXT:	.LONG	0
	.PSECT	CODE,NOWRT
	.ENTRY	START,^M<>
	$CMKRNL_S JOIN
	$HIBER_S
	TSTL	NEXT
	BNEQ	10$
	MOVL	G^EXE$GL_SITESPEC,NEXT
10$:	$WAKE_S	NEXT
	$HIBER_S
	BRB	10$
	.ENTRY	JOIN,^M<>
	MOVL	G^EXE$GL_SITESPEC,NEXT
	MOVL	PCB$L_EPID(R4),G^EXE$GL_SITESPEC
	RET
	.END	START
`;

const STARTER = `
	.ENTRY	START,^M<>
	$WAKE_S	G^EXE$GL_SITESPEC
	RET
	.END	START
`;

/** Gives a function that runs the ring for a while, and tells the microseconds that a switch took. */
function startRing(size: number): () => number {
  const cluster = new VirtualCluster({ hasCi: false, parameters: { MAXPROCESSCNT: MANY + 20 } });
  const home = loginDirectory('SYSTEM');
  cluster.disk.makeDirectory(home);
  cluster.boot(NODE);
  const terminal = new VirtualTerminal(cluster, NODE);
  for (const [name, source] of Object.entries({ MEMBER, STARTER })) {
    cluster.disk.write([...home, `${name}.MAR`], Buffer.from(source));
    terminal.command(`MACRO ${name}+SYS$LIBRARY:LIB/LIBRARY`);
    terminal.command(`LINK ${name},SYS$SYSTEM:SYS.STB/SELECTIVE_SEARCH`);
  }
  const exec = cluster.node(NODE).executive;
  if (!exec) throw new Error('the node did not boot');
  const members = (): number =>
    exec.scheduler.inState(STATE.HIB).filter(({ name }) => name === '').length;
  for (let count = 0; count < size; count++) terminal.command('RUN/DETACHED/PRIORITY=0 MEMBER');
  if (!cluster.runUntil(() => members() === size))
    throw new Error(`no ring formed:\n${terminal.text.slice(-500)}`);
  terminal.command('RUN STARTER');

  const switches = (): number => exec.memory.readLong(exec.symbol('PMS$GL_SWITCH'));
  return () => {
    const before = switches();
    const seconds = cpuSeconds(() => cluster.run(ROUND_MS));
    if (switches() - before < 10 * size) throw new Error('the wake is not going round');
    return (1e6 * seconds) / (switches() - before);
  };
}

function measure(): Target[] {
  const rings = [FEW, MANY].map(startRing);
  // The rings take turns, and each is judged by its best round, so that warming up favours neither.
  const rounds = Array.from({ length: ROUNDS }, () => rings.map((run) => run()));
  const [few, many] = rings.map((_, ring) => Math.min(...rounds.map((round) => round[ring])));
  printRow('processes', `${FEW}`, `${MANY}`, 'ratio');
  printRow('us a switch', few.toFixed(1), many.toFixed(1), (many / few).toFixed(2));
  console.log();
  return [
    {
      claim: `${MANY} processes at most ${TARGET_RATIO} times the cost of ${FEW}`,
      isMet: many <= TARGET_RATIO * few,
    },
  ];
}

export const contextSwitchSuite: Suite = {
  name: 'switch',
  description:
    'a $WAKE, a $HIBER and the context switch between them, among few processes and many',
  run: measure,
};
