// Virtual time: a clock that jumps from one event to the next, so that waiting costs nothing.
// Events due at the same microsecond happen in the order in which they were scheduled.

interface Event {
  readonly timeUs: number;
  readonly order: number;
  readonly action: () => void;
}

const isEarlier = (one: Event, other: Event): boolean =>
  one.timeUs === other.timeUs ? one.order < other.order : one.timeUs < other.timeUs;

export class Timeline {
  nowUs = 0;
  /** A binary heap, earliest first. */
  private readonly events: Event[] = [];
  private scheduled = 0;

  get nextEventUs(): number {
    return this.events.length > 0 ? this.events[0].timeUs : Infinity;
  }

  after(delayUs: number, action: () => void): void {
    const { events } = this;
    const event = { timeUs: this.nowUs + delayUs, order: this.scheduled++, action };
    let index = events.length;
    while (index > 0 && isEarlier(event, events[(index - 1) >> 1])) {
      events[index] = events[(index - 1) >> 1];
      index = (index - 1) >> 1;
    }
    events[index] = event;
  }

  /** Moves the clock to the earliest event and performs it. There must be one. */
  performNext(): void {
    const [{ timeUs, action }] = this.events;
    this.removeEarliest();
    this.nowUs = timeUs;
    action();
  }

  private removeEarliest(): void {
    const { events } = this;
    const last = events.pop();
    if (!last || events.length === 0) return;
    let index = 0;
    for (let child = 1; child < events.length; child = 2 * index + 1) {
      if (child + 1 < events.length && isEarlier(events[child + 1], events[child])) child++;
      if (!isEarlier(events[child], last)) break;
      events[index] = events[child];
      index = child;
    }
    events[index] = last;
  }
}
