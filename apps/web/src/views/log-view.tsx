// Every node's OPA0, merged. The console keeps it, so it is the same after a reload.
import { type LogLine, type Star, timeOfDay } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Check, Empty, Loading, Search } from '../parts/controls';
import { Tail } from '../parts/tail';
import { useRemembered } from '../parts/use-remembered';

const draw = (lines: readonly LogLine[]): VNode => (
  <ol class="log">
    {lines.map(({ sequence, timeMs, node, text }) => (
      <li key={sequence}>
        <time>{timeOfDay(timeMs)}</time> <b>{node}</b> <span>{text}</span>
      </li>
    ))}
  </ol>
);

export function LogView({ log, star }: { log?: readonly LogLine[]; star?: Star }): VNode {
  const [filter, setFilter] = useRemembered('log.filter', '');
  const [hidden, setHidden] = useRemembered<readonly string[]>('log.hidden', []);
  const lines = useMemo(() => {
    const wanted = filter.trim().toUpperCase();
    return log?.filter(
      ({ node, text }) =>
        text.trim() !== '' && !hidden.includes(node) && text.toUpperCase().includes(wanted),
    );
  }, [log, filter, hidden]);
  if (!lines) return <Loading />;

  return (
    <>
      <div class="toolbar">
        <Search label="Filter by text" value={filter} onChange={setFilter} />
        {star?.nodes.map(({ name }) => (
          <Check
            key={name}
            label={name}
            value={!hidden.includes(name)}
            onChange={(isShown) =>
              setHidden(isShown ? hidden.filter((each) => each !== name) : [...hidden, name])
            }
          />
        ))}
        <span class="count">Times are UTC</span>
      </div>
      {lines.length > 0 ? (
        <Tail key={[filter, hidden].join()} label="OPA0 lines" items={lines} draw={draw} />
      ) : (
        <Empty
          title={log?.length ? 'No line passes the filter' : 'No node has printed anything yet'}
        />
      )}
    </>
  );
}
