import { nameOf, type Pcb, RSN, STATE } from '../defs';
import { MacroNode } from '../testing/macro-node';
import { expectedTotal, Rig } from './memory/testing/rig';
import type { Allocator } from './pool/allocator';
import { PCB_STATUS } from './process/status-bits';
import { wake } from './sched/routines';
import { idleProcesses } from './swapper/candidates';

const waitOf = ({ state, waitMask }: Pcb): string | undefined =>
  state === STATE.MWAIT ? nameOf(RSN, waitMask) : nameOf(STATE, state);

function run(node: MacroNode): void {
  node.exec.host.wake();
  node.cluster.run(100);
}

/** Takes all of a pool, and gives the way to put it back. */
function exhaust(pool: Allocator): () => void {
  const taken: [number, number][] = [];
  for (const size of [4096, 512, 208, 96, 16]) {
    for (let at = pool.allocateBytes(size); at !== undefined; at = pool.allocateBytes(size))
      taken.push([at, size]);
  }
  return () => taken.reverse().forEach(([at, size]) => pool.deallocateBytes(at, size));
}

/** A process that makes its request when it is woken, and suspends itself if that succeeds. */
function requester(node: MacroNode, name: string, request: string): () => Pcb {
  const pcb = node.start(
    name,
    `$HIBER_S
        ${request}
        BLBC R0,10$
        $SUSPND_S
10$:    $WAITFR_S #9
TEXT:   .ASCID /SHARED/
LATER:  .LONG 0,-10
        .ENTRY TAKE,^M<R2>
        JSB G^EXE$ALLOCTQE
        SETIPL #0
        RET`,
  );
  return () => {
    wake(node.exec, pcb);
    run(node);
    return pcb;
  };
}

describe('a process that finds pool exhausted', () => {
  const parameters = { NPAGEVIR: 262_144, SRPCOUNTV: 200, IRPCOUNTV: 100, LRPCOUNTV: 10 };
  const node = new MacroNode({ parameters: { ...parameters, PAGEDYN: 65_536 } });

  it.each([
    ['NPDYNMEM', '$SETIMR_S DAYTIM=LATER', 'pool'],
    ['NPDYNMEM', '$ASCEFC_S #64,TEXT', 'pool'],
    ['NPDYNMEM', '$CREMBX_S CHAN=LATER', 'pool'],
    ['NPDYNMEM', '$CMKRNL_S TAKE', 'pool'],
    ['PGDYNMEM', '$CRELOG_S #0,TEXT,TEXT', 'pagedPool'],
  ] as const)('waits for %s in %s, or after $SETRWM fails', (resource, request, pool) => {
    const patient = requester(node, 'PATIENT', request);
    const hasty = requester(node, 'HASTY', `$SETRWM_S #1\n${request}`);
    const giveBack = exhaust(node.exec[pool]);
    const pcb = patient();
    expect([waitOf(pcb), waitOf(hasty())]).toEqual([resource, 'LEF']);
    giveBack();
    run(node);
    expect(waitOf(pcb)).toBe('SUSP');
    for (const name of ['PATIENT', 'HASTY']) node.command(`STOP ${name}`);
    node.cluster.run(100);
  });
});

it('$EXPREG waits in RWPGF while another job has the page file', () => {
  const node = new MacroNode({ parameters: { PAGEFILE: 2000 } });
  const ask = requester(node, 'SECOND', '$EXPREG_S #1200');
  node.start('FIRST', '$EXPREG_S #1200\n$HIBER_S', '/DETACHED');
  const pcb = ask();
  expect(node.command('SHOW SYSTEM').join('\n')).toMatch(/SECOND +RWPGF/);
  node.command('STOP FIRST');
  node.cluster.run(100);
  expect(waitOf(pcb)).toBe('SUSP');
});

it('$CREPRC waits in RWSWP while the swap file keeps another process out', () => {
  const node = new MacroNode({ parameters: { SWAPFILE: 0 } });
  const ask = requester(node, 'PARENT', '$CREPRC_S IMAGE=TEXT');
  node.start('SPARE', '$HIBER_S');
  node.exec.parameters.BALSETCNT = node.exec.swapper.balanceSetCount;
  node.start('OUTSIDE', '$SUSPND_S');
  const pcb = ask();
  expect([node.stateOf('OUTSIDE'), waitOf(pcb)]).toEqual(['COMO', 'SWPFILE']);
  expect(node.command('RUN/PROCESS_NAME=MORE SPARE').join()).toMatch(/INSSWAPSPACE/);
  node.command('STOP SPARE');
  node.cluster.run(100);
  expect([node.stateOf('OUTSIDE'), waitOf(pcb)]).toEqual(['SUSP', 'SUSP']);
});

it('a process that outruns the modified page writer waits in RWMPB', () => {
  const rig = new Rig({ MPW_HILIMIT: 20, MPW_LOLIMIT: 0, MPW_WAITLIMIT: 20, MPW_WRTCLUSTER: 16 });
  const process = rig.process();
  const pcb = process.driven.pcb!;
  pcb.status |= PCB_STATUS.DISAWS;
  rig.exec.addressSpaces.setLimits(pcb, { initial: 60, quota: 60, extent: 60 });
  const waits = jest.spyOn(rig.exec.scheduler, 'endResourceWait');
  const address = process.expand(500);
  process.tool('STAMP', address, 500, 1);
  expect(waits.mock.calls.map(([, resource]) => resource)).toContain(RSN.MPWBUSY);
  expect(process.tool('TOTAL', address, 500)).toBe(expectedTotal(500, 1));
});

it('a computable process that gets no time for DORMANTWAIT is among the first to be outswapped', () => {
  const node = new MacroNode({ parameters: { DORMANTWAIT: 1 } });
  const starved = node.start('STARVED', '$HIBER_S');
  const isDormant = (): boolean =>
    idleProcesses(node.exec).dormant.some(({ pid }) => pid === starved.pid);
  // The node stands still without quorum, which starves it at no cost to the test.
  node.exec.mayRunProcesses = (): boolean => false;
  wake(node.exec, starved);
  node.exec.scheduler.setBasePriority(starved, 2);
  expect(isDormant()).toBe(false);
  node.cluster.run(3500);
  expect(isDormant()).toBe(true);
});
