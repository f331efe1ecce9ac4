// The faults of the CI, each a small form that makes a fault line.
import type { Star } from '@vaxcluster/views';
import type { ComponentChildren, VNode } from 'preact';
import { Action } from '../parts/controls';
import type { Inflict } from '../server/use-faults';

const AMOUNTS = [
  { verb: 'Drop', unit: '%', usual: 10, most: 100 },
  { verb: 'Delay', unit: 'ms', usual: 200, most: 60_000 },
  { verb: 'Jitter', unit: 'ms', usual: 50, most: 60_000 },
];

export function NetworkFaults({ star, inflict }: { star: Star; inflict: Inflict }): VNode {
  const names = star.nodes.map(({ name }) => name);
  const partition = (side: string[]): void =>
    inflict(
      `partition ${side.join(' ')} | ${names.filter((name) => !side.includes(name)).join(' ')}`,
    );
  return (
    <>
      <Row title="Paths">
        {star.paths.map(({ name, state }) => {
          const wanted = state === 'down' ? 'up' : 'down';
          return (
            <Action key={name} onPress={() => inflict(`path ${name} ${wanted}`)}>
              Path {name} {wanted}
            </Action>
          );
        })}
        <Action onPress={() => inflict('heal')}>Heal the CI</Action>
      </Row>
      <Row title="Set apart">
        <Form verb="Partition" onSubmit={partition}>
          {names.map((name, index) => (
            <label key={name} class="check">
              <input type="checkbox" name="word" value={name} defaultChecked={index === 0} />
              {name}
            </label>
          ))}
        </Form>
      </Row>
      <Row title="One way">
        <Form verb="Cut" onSubmit={(ends) => inflict(`cut ${ends.join(' ')}`)}>
          <NodeField label="From" names={names} /> to{' '}
          <NodeField label="To" names={names.toReversed()} />
        </Form>
      </Row>
      <PacketFaults inflict={inflict} />
      <Row title="Any line">
        <Form verb="Send" onSubmit={([line]) => inflict(line)}>
          <input
            name="word"
            aria-label="Fault line"
            placeholder="sysgen * RECNXINTERVAL 10"
            size={28}
            required
          />
        </Form>
      </Row>
    </>
  );
}

function PacketFaults({ inflict }: { inflict: Inflict }): VNode {
  return (
    <Row title="Packets">
      {AMOUNTS.map(({ verb, unit, usual, most }) => (
        <Form
          key={verb}
          verb={verb}
          onSubmit={([amount]) => inflict(`${verb.toLowerCase()} ${amount}`)}
        >
          <input
            type="number"
            name="word"
            aria-label={`${verb} in ${unit}`}
            min="0"
            max={most}
            defaultValue={usual}
            required
          />
          {unit}
        </Form>
      ))}
    </Row>
  );
}

function Row({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <div class="row" role="group" aria-label={title}>
      <span>{title}</span>
      <div>{children}</div>
    </div>
  );
}

function NodeField({ label, names }: { label: string; names: readonly string[] }): VNode {
  return (
    <select name="word" aria-label={label}>
      {names.map((name) => (
        <option key={name}>{name}</option>
      ))}
    </select>
  );
}

/** Hands over the values of the fields named `word`. */
function Form(props: {
  verb: string;
  onSubmit: (words: string[]) => void;
  children: ComponentChildren;
}): VNode {
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        props.onSubmit(new FormData(event.currentTarget).getAll('word') as string[]);
      }}
    >
      {props.children}
      <button>{props.verb}</button>
    </form>
  );
}
