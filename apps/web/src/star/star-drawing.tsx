// The nodes in a ring round the two star couplers, with a cable to each: A's solid, B's dashed.
// The nodes of a partition sit together, between walls.
import type { Star, StarNode, StarPath } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { GLYPHS } from '../parts/controls';
import { toneOf } from './standing';

const BOX = { width: 92, height: 38 };
const COUPLER_RADIUS = 12;
const COUPLER_GAP = 32;
const WALL_START = 36;
/** The ring is this much wider than it is high. */
const STRETCH = 1.1;

type Point = [x: number, y: number];

/** Turned so that no node's cable to one runs through the other. */
function couplersFor(nodeCount: number): Point[] {
  const angle = nodeCount % 2 === 1 ? 0 : Math.PI / nodeCount;
  return [-0.5, 0.5].map((side) => [
    side * COUPLER_GAP * Math.cos(angle),
    side * COUPLER_GAP * Math.sin(angle),
  ]);
}

export function StarDrawing({ star }: { star: Star }): VNode {
  const names = star.partitions.flat();
  const radius = Math.max(104, names.length * 17);
  const at = (place: number, distance = radius): Point => {
    // Two nodes sit side by side. Of more, the first is at the top.
    const angle = 2 * Math.PI * (place / names.length - (names.length === 2 ? 0.5 : 0.25));
    return [STRETCH * distance * Math.cos(angle), distance * Math.sin(angle)];
  };
  const nodes = star.nodes.map((node) => ({ node, centre: at(names.indexOf(node.name)) }));
  const walls =
    star.partitions.length > 1 ? star.partitions.map(([first]) => names.indexOf(first) - 0.5) : [];
  const couplers = couplersFor(names.length);
  const halfWidth = STRETCH * radius + BOX.width / 2 + 4;
  const top = -radius - BOX.height / 2 - 4;
  const bottom =
    Math.max(radius * 0.8, ...nodes.map(({ centre }) => centre[1] + BOX.height / 2)) + 4;
  return (
    <svg
      class="star"
      style={{ minHeight: `${Math.min(1.25 * radius, 300)}px` }}
      viewBox={`${-halfWidth} ${top} ${2 * halfWidth} ${bottom - top}`}
      role="img"
      aria-label="The cluster as a star. The table below says the same."
    >
      {walls.map((place) => (
        <path
          key={place}
          class="wall"
          d={`M${at(place, WALL_START).join()}L${at(place, radius + 14).join()}`}
        />
      ))}
      {star.paths.map((path, index) =>
        nodes.map(({ node, centre }) => (
          <path
            key={`${path.name} ${node.name}`}
            class={`cable path-${path.name} ${path.state === 'up' && node.isRunning ? '' : 'dead'}`}
            d={`M${couplers[index].join()}l${centre.join()}`}
          />
        )),
      )}
      {star.paths.map((path, index) => (
        <Coupler key={path.name} path={path} centre={couplers[index]} />
      ))}
      {nodes.map(({ node, centre }) => (
        <NodeBox key={node.name} node={node} centre={centre} />
      ))}
    </svg>
  );
}

function Coupler({ path, centre }: { path: StarPath; centre: Point }): VNode {
  return (
    <g class={`coupler ${path.state}`} transform={`translate(${centre.join()})`}>
      <circle r={COUPLER_RADIUS} />
      <text y="4.5">{path.name}</text>
      {path.state !== 'up' && <path d="M-11 11L11 -11" />}
    </g>
  );
}

function NodeBox({ node, centre }: { node: StarNode; centre: Point }): VNode {
  const tone = toneOf(node);
  return (
    <g class={`node ${tone}`} transform={`translate(${centre.join()})`}>
      <rect x={-BOX.width / 2} y={-BOX.height / 2} {...BOX} rx="4" />
      <text class="name" y="-2">
        {node.name}
      </text>
      <text class="standing" y="12">
        {GLYPHS[tone]} {node.standing}
      </text>
    </g>
  );
}
