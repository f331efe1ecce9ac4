// play --chart: the messages of a scenario as an SVG file, with its faults and typed lines among them.
import { writeFileSync } from 'node:fs';
import {
  InputError,
  Narrator,
  nodesStartedBy,
  type Scenario,
  type ScenarioLine,
  systemErrorText,
  type VirtualCluster,
} from '@vaxcluster/sim';
import { type ChartEntry, chartFile, type ChartFilter, passes } from '@vaxcluster/views';
import { warn } from './output';

/** A record of the traffic, in virtual time or from real couplers. */
export interface Recording {
  note(text: string): void;
  finish(): Promise<readonly (ChartEntry & { readonly sequence: number })[]>;
}

export function recordVirtual(cluster: VirtualCluster): Recording {
  const narrator = new Narrator((port) => cluster.machines.at(port)?.name);
  cluster.tap((packet, fate) => narrator.hear(cluster.wallTimeMs(), packet, fate === 'carried'));
  return {
    note: (text) => narrator.note(cluster.wallTimeMs(), text),
    finish: () => Promise.resolve(narrator.entries.read()),
  };
}

export class ChartWriter {
  private readonly nodes: string[];

  /** Throws at once if the file cannot be written, rather than after the scenario. */
  constructor(
    private readonly path: string,
    private readonly filter: ChartFilter,
    { lines }: Scenario,
  ) {
    if (!/\.svg$/i.test(path)) throw new InputError(`the chart's name must end in .svg: ${path}`);
    this.nodes = [...new Set(lines.flatMap(({ step }) => nodesStartedBy(step)))];
    this.write([]);
  }

  /** The chart is written even if a step fails, since that is when it is most wanted. */
  async record(
    recording: Recording,
    play: (onStep: (line: ScenarioLine) => void) => Promise<void>,
  ): Promise<void> {
    try {
      await play(({ step, source }) => {
        if (!['expect', 'absent', 'wait', 'seed'].includes(step.kind)) recording.note(source);
      });
    } finally {
      const entries = await recording.finish();
      if ((entries.at(0)?.sequence ?? 1) > 1)
        warn(`the chart has only the last ${entries.length} messages`);
      this.write(entries);
    }
  }

  private write(entries: readonly ChartEntry[]): void {
    const shown = entries.filter((entry) => passes(entry, this.filter));
    try {
      writeFileSync(this.path, chartFile(this.nodes, shown));
    } catch (error) {
      throw new InputError(`cannot write ${this.path}: ${systemErrorText(error)}`);
    }
  }
}
