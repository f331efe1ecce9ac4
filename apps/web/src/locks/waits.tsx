// Who waits for whom, a sentence each, with the waits of each deadlock together and first.
import type { WaitView } from '@vaxcluster/views';
import type { VNode } from 'preact';
import { Owner } from './owner';

export function Waits({ waits }: { waits: readonly WaitView[] }): VNode {
  const numbers = [...new Set(waits.map(({ deadlock }) => deadlock))].sort(
    (one = Infinity, other = Infinity) => one - other,
  );
  return (
    <>
      {numbers.map((number) => {
        const title = number ? `Deadlock ${number}` : 'Who waits for whom';
        return (
          <section key={title} class={number ? 'waits deadlocked' : 'waits'} aria-label={title}>
            <h4>{number ? `⟳ ${title}: these wait in a circle` : title}</h4>
            <ul>
              {waits
                .filter(({ deadlock }) => deadlock === number)
                .map((wait, index) => (
                  <Wait key={index} wait={wait} />
                ))}
            </ul>
          </section>
        );
      })}
    </>
  );
}

function Wait({ wait: { waiter, mode, path, blockers } }: { wait: WaitView }): VNode {
  return (
    <li>
      <Owner owner={waiter} /> wants <code>{path.join(' / ')}</code> in {mode}
      {blockers.map(({ owner, mode: theirs, isHolder }, index) => (
        <span key={index}>
          {index === 0 ? ', and waits for ' : '; and for '}
          <Owner owner={owner} />,{' '}
          {isHolder ? `who holds ${theirs}` : `who is ahead, wanting ${theirs}`}
        </span>
      ))}
    </li>
  );
}
