// From one reading after another to the current, average, least and greatest value of each item.
import type { Groups, Reading } from './readings';

export type Statistic = 'CURRENT' | 'AVERAGE' | 'MINIMUM' | 'MAXIMUM';
export const STATISTICS: readonly Statistic[] = ['CURRENT', 'AVERAGE', 'MINIMUM', 'MAXIMUM'];

export interface Row extends Readonly<Record<Statistic, number>> {
  readonly label: string;
  readonly kind: Reading['kind'];
}

const keyOf = ({ key, label }: Reading): string => key ?? label;

/** A counter is a longword and may wrap. One that has gone back was started afresh, as by a reboot. */
function growth(value: number, before = 0): number {
  const difference = (value - before) | 0;
  return difference < 0 ? 0 : difference;
}

export class Statistics {
  /** As of the last interval. */
  groups: readonly (readonly Row[])[] = [];
  private rows = new Map<string, Row>();
  private values: ReadonlyMap<string, number>;
  private totalSeconds = 0;

  constructor(private readonly read: () => Groups) {
    this.values = valuesIn(read());
  }

  /** An item that was not there before, such as a new process, counts as having been 0. */
  endInterval(seconds: number): void {
    const readings = this.read();
    const grown = (reading: Reading): number =>
      growth(reading.value, this.values.get(keyOf(reading)));
    const shares = readings.flat().filter(({ kind }) => kind === 'share');
    const whole = shares.reduce((sum, share) => sum + grown(share), 0) || 1;
    const currentOf = (reading: Reading): number => {
      if (reading.kind === 'level') return reading.value;
      return (
        grown(reading) * (reading.kind === 'share' ? 100 / whole : (reading.scale ?? 1) / seconds)
      );
    };
    const rows = new Map<string, Row>();
    this.groups = readings.map((group) =>
      group.map((reading) => {
        const row = this.rowFor(reading, currentOf(reading), seconds);
        rows.set(keyOf(reading), row);
        return row;
      }),
    );
    [this.rows, this.values] = [rows, valuesIn(readings)];
    this.totalSeconds += seconds;
  }

  private rowFor(reading: Reading, current: number, seconds: number): Row {
    const { totalSeconds } = this;
    const before = this.rows.get(keyOf(reading));
    return {
      label: reading.label,
      kind: reading.kind,
      CURRENT: current,
      AVERAGE:
        ((before?.AVERAGE ?? 0) * totalSeconds + current * seconds) / (totalSeconds + seconds),
      MINIMUM: Math.min(before?.MINIMUM ?? (totalSeconds === 0 ? current : 0), current),
      MAXIMUM: Math.max(before?.MAXIMUM ?? 0, current),
    };
  }
}

function valuesIn(groups: Groups): Map<string, number> {
  return new Map(groups.flat().map((reading) => [keyOf(reading), reading.value]));
}
