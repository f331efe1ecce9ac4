// A lone node, and processes on it that a test can make touch memory and call services.
import { statusName, VirtualCluster, VirtualProcess } from '@vaxcluster/sim';
import { PAGE_BYTES, Protection } from '@vaxcluster/vax';
import { nameOf, type ParameterSettings, STATE } from '../../../defs';
import type { DrivenProcessOptions } from '../../../driven';
import { linked, object } from '../../../toolchain/testing/build';
import type { Executive } from '../../executive';
import type { Routine } from '../../routines/facility';
import type { Argument, Frame } from '../../routines/frame';
import type { AddressSpace } from '../address-space';
import { mapPrivateSection } from '../mapping';
import { kindOf, type PteKind } from '../pte';
import toolbox from './toolbox.mar';

export const PAGE = PAGE_BYTES;
export const TOOLBOX_ADDRESS = PAGE;
const TOOLS = linked([object('TOOLBOX', toolbox.replace(/\.TITLE.*/, ''))], {
  systemBase: TOOLBOX_ADDRESS,
});

/** One megabyte, of which about half is left for processes. */
export const LITTLE_MEMORY = {
  PHYSICALPAGES: 2048,
  MAXPROCESSCNT: 32,
  VIRTUALPAGECNT: 8192,
  PAGEFILE: 65_536,
  RESHASHTBL: 64,
};

export const longs = (...values: number[]): Uint8Array =>
  new Uint8Array(Uint32Array.from(values).buffer);
export const longsIn = (bytes: Uint8Array): number[] => [...new Uint32Array(bytes.buffer)];
export const pagesAt = (address: number, pageCount: number): Uint8Array =>
  longs(address, address + pageCount * PAGE - 1);

/** What TOTAL gives for fresh pages after STAMP with each of the seeds. */
export function expectedTotal(pageCount: number, ...seeds: number[]): number {
  let total = 0;
  for (let page = 0; page < pageCount; page++)
    total = (Math.imul(total, 3) + 2 * seeds.reduce((sum, seed) => sum + seed + page, 0)) >>> 0;
  return total;
}

export class Rig {
  readonly cluster: VirtualCluster;
  readonly exec: Executive;
  console = '';

  constructor(parameters: Omit<ParameterSettings, 'SCSNODE'> = {}) {
    this.cluster = new VirtualCluster({
      parameters: { BUGREBOOT: 0, ...parameters },
      hasCi: false,
      onConsoleOutput: (_, bytes) => (this.console += Buffer.from(bytes).toString('latin1')),
    });
    this.cluster.boot('ALPHA');
    this.exec = this.cluster.node('ALPHA').executive!;
  }

  get hasCrashed(): boolean {
    return this.cluster.node('ALPHA').executive !== this.exec;
  }

  process(options: DrivenProcessOptions = {}): Subject {
    return new Subject(this, options);
  }

  /** The names of the states in which any process is seen from now on, at any wait. */
  watchStates(): Set<string> {
    const seen = new Set<string>();
    const { scheduler } = this.exec;
    const select = scheduler.selectNext.bind(scheduler);
    scheduler.selectNext = (): void => {
      for (const { state } of this.exec.processes.all()) seen.add(nameOf(STATE, state)!);
      select();
    };
    return seen;
  }

  /** All that a process can hold, to compare before and after. */
  holdings(): Record<string, number> {
    const { pool, pagedPool, pageFile, swapFile, globalPages, swapper } = this.exec;
    return {
      pool: pool.countUsedBytes(),
      pagedPool: pagedPool.usage().usedBytes,
      reservable: pageFile.reservableCount,
      swapFile: swapFile.usedCount,
      globalPages: globalPages.usedCount,
      sectionFiles: this.exec.pagingDisk.sectionFiles.size,
      balanceSet: swapper.balanceSetCount,
    };
  }
}

export class Subject extends VirtualProcess {
  private readonly exec: Executive;

  constructor(rig: Rig, options: DrivenProcessOptions) {
    super(rig.cluster, 'ALPHA', options);
    this.exec = rig.exec;
    const placement = { address: TOOLBOX_ADDRESS, pageCount: 1, protection: Protection.UR };
    this.do(({ exec }) => mapPrivateSection(exec, placement, TOOLS.image));
  }

  get space(): AddressSpace {
    return this.exec.addressSpaces.of(this.driven.pcb!);
  }

  get state(): string {
    return nameOf(STATE, this.driven.pcb!.state)!;
  }

  kindAt(address: number): PteKind {
    return kindOf(this.space.readPte(address));
  }

  /** Has the process do something, and does not wait for it. */
  start(act: (frame: Frame) => Routine): void {
    this.driven['order'](act);
  }

  /** Runs TypeScript in the process. */
  do<Result>(act: (frame: Frame) => Result): Result {
    return this.await('an order', (done) =>
      this.start(function* (frame) {
        done(act(frame));
        yield* frame.pause();
      }),
    );
  }

  /** Calls a procedure of the toolbox. */
  tool(name: string, ...args: number[]): number {
    return this.await(name, (done) =>
      this.start(function* (frame) {
        done(yield* callTool(frame, name, ...args));
      }),
    );
  }

  /** Gives the name of the status. */
  service(name: string, ...args: Argument[]): string {
    return statusName(this.call(`SYS$${name}`, ...args));
  }

  /** Adds pages to P0, and gives their address. */
  expand(pageCount: number): number {
    const range = longs(0, 0);
    expect(this.service('EXPREG', pageCount, range, 0, 0)).toBe('NORMAL');
    return longsIn(range)[0];
  }
}

export function callTool(frame: Frame, name: string, ...args: number[]): Routine<number> {
  return frame.call(TOOLS.symbols.get(name)!, ...args);
}
