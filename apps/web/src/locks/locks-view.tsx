// The locks of the whole cluster, as they are now.
import { isSystemResource, type LocksView as Locks, pathMatches } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { Check, Empty, Lamp, Loading, Search } from '../parts/controls';
import { useRemembered } from '../parts/use-remembered';
import { Resource } from './resource';
import { Waits } from './waits';

const MAX_SHOWN = 100;

export function LocksView({ locks }: { locks?: Locks }): VNode {
  const [filter, setFilter] = useRemembered('locks.filter', '');
  const [showsSystem, setShowsSystem] = useRemembered('locks.system', false);
  if (!locks) return <Loading />;

  const isFiltered = filter.trim() !== '';
  const resources = locks.resources.filter((resource) =>
    isFiltered ? pathMatches(resource.path, filter) : showsSystem || !isSystemResource(resource),
  );
  const names = new Set(resources.map(({ path }) => path.join()));
  const waits = locks.waits.filter(({ path, deadlock }) => deadlock ?? names.has(path.join()));
  return (
    <>
      <div class="toolbar">
        <Search label="Filter by resource" value={filter} onChange={setFilter} />
        <Check label="VMS's own locks" value={showsSystem} onChange={setShowsSystem} />
        <span class="count">
          {Math.min(resources.length, MAX_SHOWN)} of {locks.resources.length} resources
        </span>
      </div>
      <div class="scroll padded" tabIndex={0} role="region" aria-label="Resources">
        {locks.notices.map((notice) => (
          <p key={notice} class="notice">
            <Lamp tone="wary">{notice}</Lamp>
          </p>
        ))}
        <Waits waits={waits} />
        {resources.slice(0, MAX_SHOWN).map((resource, index) => (
          <Resource key={index} resource={resource} />
        ))}
        {resources.length > MAX_SHOWN && (
          <p class="notice">There are more. Filter by name to see them.</p>
        )}
        {resources.length === 0 && isFiltered && <Empty title="No resource has that in its name" />}
        {resources.length === 0 && !isFiltered && (
          <Empty title="Nobody holds a lock">
            In a terminal below, type <kbd>LOCKLAB</kbd> and then <kbd>ENQ WHEEL EX</kbd>. Do the
            same on another node.
          </Empty>
        )}
      </div>
    </>
  );
}
