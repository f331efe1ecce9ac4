// One resource: where it is kept, its value block, and its three queues.
import { type LockView, QUEUE_NAMES, type QueueName, type ResourceView } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { Owner } from './owner';

export function Resource({ resource }: { resource: ResourceView }): VNode {
  const { path, group, accessMode, directory, master, isFromMaster } = resource;
  const depth = path.length - 1;
  return (
    <article
      class={depth > 0 ? 'resource below' : 'resource'}
      style={{ '--depth': Math.min(depth, 6) }}
      aria-label={path.join(' / ')}
    >
      <header>
        <h3>
          {depth > 0 && <span class="ancestors">{path.slice(0, -1).join(' / ')} / </span>}
          {path[depth]}
        </h3>
        {depth === 0 && (
          <>
            <span>
              Master <b>{master ?? 'not known'}</b>
            </span>
            <span>
              Directory <b>{directory}</b>
            </span>
            <span>
              {group === 0 ? 'System-wide' : `Group ${group.toString(8)}`}, {accessMode} mode
            </span>
          </>
        )}
        {!isFromMaster && <span class="badge wary">process copies only</span>}
        <Value value={resource.value} />
      </header>
      <div class="queues">
        {QUEUE_NAMES.map((name) => (
          <Queue key={name} name={name} resource={resource} />
        ))}
      </div>
    </article>
  );
}

function Value({ value: { hex, text, isValid } }: Pick<ResourceView, 'value'>): VNode {
  const bytes = (hex.replace(/(00)+$/, '').match(/../g) ?? []).join(' ');
  // Where a byte could not be printed, the text has a dot that the bytes have not.
  const isText = [...text].every(
    (character, at) => character !== '.' || hex.startsWith('2E', 2 * at),
  );
  return (
    <span class="value" title={`From the first byte up: ${hex}`}>
      Value <code>{text === '' ? 'zeros' : isText ? `"${text}"` : `bytes ${bytes}`}</code>
      {!isValid && <span class="badge wary">not valid</span>}
    </span>
  );
}

function Queue({ name, resource }: { name: QueueName; resource: ResourceView }): VNode {
  const { length, locks } = resource[name];
  return (
    <section class={`queue ${name}`} aria-label={name}>
      <h4>
        {name} <span>{length || 'none'}</span>
      </h4>
      <ol>
        {locks.map((lock) => (
          <Lock key={`${lock.owner.node} ${lock.id}`} lock={lock} master={resource.master} />
        ))}
        {length > locks.length && <li>and {length - locks.length} more</li>}
      </ol>
    </section>
  );
}

function Lock({ lock, master }: { lock: LockView; master?: string }): VNode {
  const { owner, grantedMode, requestedMode, id, masterCopyId, deadlock } = lock;
  return (
    <li class={deadlock ? 'lock deadlocked' : 'lock'}>
      <span class="mode">{[grantedMode, requestedMode].filter(Boolean).join('→')}</span>
      <div>
        <Owner owner={owner} />
        {lock.hasBlockingAst && (
          <abbr class="badge" title="It has a blocking AST">
            BLKAST
          </abbr>
        )}
        {deadlock && <span class="badge bad">deadlock {deadlock}</span>}
        <small>
          {masterCopyId ? 'process' : 'local'} copy {id} on {owner.node}
        </small>
        {masterCopyId && master && (
          <small>
            master copy {masterCopyId} on {master}
          </small>
        )}
      </div>
    </li>
  );
}
