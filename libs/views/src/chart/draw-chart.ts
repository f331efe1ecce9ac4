// Draws a message sequence chart: a line down the page for each node, and an arrow for each message.
// The page shows the heading and the rows apart, so that the heading can stay in view.
import { timeOfDay } from '../time-of-day';
import type { ChartEntry, ChartMessage, ChartNote } from './entries';
import { element, type SvgElement, svgText } from './svg';

const COLOUR = {
  paper: '#fffdf7',
  band: '#f1ead7',
  ink: '#1d232b',
  faint: '#5d6470',
  lifeline: '#b9b4a4',
  lost: '#b3261e',
  lock: '#14528c',
  system: '#5d6470',
  membership: '#7a4a00',
  network: '#1b6b38',
} as const;
const DASHES = { lock: 'none', system: 'none', membership: '6 3', network: '2 2' } as const;
const FONT = { 'font-family': 'Menlo, Consolas, "DejaVu Sans Mono", monospace', 'font-size': 12 };
const CHARACTER_WIDTH = 7.25;
const HEADING_HEIGHT = 34;
const ROW_HEIGHT = 32;
const MARGIN = 10;
/** For the time and the resource. */
const GUTTER = 150;
const GUTTER_CHARACTERS = 20;
const LEAST_LANE_WIDTH = 90;
const LEAST_WIDTH = 600;
const FILE_WIDTH = 900;
const ARROW_Y = 24;

export class ChartLayout {
  readonly width: number;

  /** It is wider than asked if the nodes need that. */
  constructor(
    private readonly nodes: readonly string[],
    width: number,
  ) {
    this.width = Math.max(width, LEAST_WIDTH, GUTTER + nodes.length * LEAST_LANE_WIDTH);
  }

  heading(): SvgElement {
    const boxes = this.nodes.map((node) => {
      const x = this.lane(node);
      return element(
        'g',
        {},
        element('rect', { x: x - 38, y: 6, width: 76, height: 24, rx: 3, fill: COLOUR.ink }),
        text(node, x, 22, { fill: COLOUR.paper, 'font-weight': 'bold', 'text-anchor': 'middle' }),
      );
    });
    return this.sheet(HEADING_HEIGHT, boxes);
  }

  rows(entries: readonly ChartEntry[]): SvgElement {
    const height = entries.length * ROW_HEIGHT + MARGIN;
    const lifelines = this.nodes.map((node) =>
      element('path', { d: `M${this.lane(node)} 0v${height}`, stroke: COLOUR.lifeline }),
    );
    const rows = entries.map((entry, index) =>
      element(
        'g',
        { class: entry.kind, transform: `translate(0 ${index * ROW_HEIGHT})` },
        ...(entry.kind === 'note' ? this.note(entry) : this.message(entry)),
      ),
    );
    return this.sheet(height, [...lifelines, ...rows]);
  }

  private sheet(height: number, children: readonly SvgElement[]): SvgElement {
    const { width } = this;
    const paper = element('rect', { width, height, fill: COLOUR.paper });
    return { tag: 'svg', attributes: { width, height, ...FONT }, children: [paper, ...children] };
  }

  private lane(node: string): number {
    const laneWidth = (this.width - GUTTER) / this.nodes.length;
    return Math.round(GUTTER + (this.nodes.indexOf(node) + 0.5) * laneWidth);
  }

  private note({ timeMs, text: words }: ChartNote): SvgElement[] {
    return [
      element('title', {}, words),
      element('rect', { y: 6, width: this.width, height: 22, fill: COLOUR.band }),
      text(timeOfDay(timeMs), MARGIN, 21, { fill: COLOUR.faint, 'font-size': 10 }),
      text(this.fitted(words), GUTTER, 21, { fill: COLOUR.ink, 'font-weight': 'bold' }),
    ];
  }

  private message(message: ChartMessage): SvgElement[] {
    const { from, to, fate, path, timeMs } = message;
    const sentence = message.text + { carried: '', lost: ' (lost)', resent: ' (sent again)' }[fate];
    const label = this.fitted(sentence);
    const half = (label.length * CHARACTER_WIDTH) / 2;
    const middle = (this.lane(from) + this.lane(to)) / 2;
    const x = Math.round(Math.max(Math.min(middle, this.width - MARGIN - half), GUTTER + half));
    const about = path.length > 0 ? ` [${path.join(' / ')}]` : '';
    return [
      element('title', {}, `${from} to ${to}: ${sentence}${about}`),
      text(timeOfDay(timeMs), MARGIN, 15, { fill: COLOUR.faint, 'font-size': 10 }),
      text(
        shortened(path.at(-1) ?? (message.topic === 'network' ? 'DECnet' : ''), GUTTER_CHARACTERS),
        MARGIN,
        27,
        {
          fill: COLOUR.ink,
          'font-size': 11,
        },
      ),
      element('rect', { x: x - half, y: 6, width: 2 * half, height: 15, fill: COLOUR.paper }),
      text(label, x, 17, { fill: COLOUR.ink, 'text-anchor': 'middle' }),
      ...arrow(this.lane(from), this.lane(to), message),
    ];
  }

  private fitted(words: string): string {
    return shortened(words, Math.floor((this.width - GUTTER - MARGIN) / CHARACTER_WIDTH));
  }
}

/** A lost message stops short, at a cross. */
function arrow(fromX: number, toX: number, { fate, topic }: ChartMessage): SvgElement[] {
  const isLost = fate === 'lost';
  const stroke = { stroke: COLOUR[isLost ? 'lost' : topic], 'stroke-width': 1.5 };
  const endX = isLost ? Math.round(fromX + 0.7 * (toX - fromX)) : toX;
  const back = 9 * Math.sign(fromX - toX);
  return [
    element('circle', { cx: fromX, cy: ARROW_Y, r: 2.5, fill: stroke.stroke }),
    element('path', {
      d: `M${fromX} ${ARROW_Y}H${endX}`,
      ...stroke,
      'stroke-dasharray': DASHES[topic],
    }),
    isLost
      ? element('path', { d: `M${endX - 4} ${ARROW_Y - 4}l8 8m0 -8l-8 8`, ...stroke })
      : element('path', { d: `M${endX} ${ARROW_Y}l${back} -4v8z`, fill: stroke.stroke }),
  ];
}

const text = (words: string, x: number, y: number, look: SvgElement['attributes']): SvgElement =>
  element('text', { x, y, ...look }, words);

const shortened = (words: string, most: number): string =>
  words.length > most ? `${words.slice(0, most - 1)}…` : words;

/** The whole chart, as the text of an SVG file. */
export function chartFile(nodes: readonly string[], entries: readonly ChartEntry[]): string {
  const layout = new ChartLayout(nodes, FILE_WIDTH);
  const rows = layout.rows(entries);
  const height = HEADING_HEIGHT + Number(rows.attributes.height);
  const { width } = layout;
  const chart = element(
    'svg',
    { xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox: `0 0 ${width} ${height}` },
    element('title', {}, `Messages between ${nodes.join(', ')}`),
    layout.heading(),
    element('g', { transform: `translate(0 ${HEADING_HEIGHT})` }, rows),
  );
  return `${svgText(chart)}\n`;
}
