// The labs, beside the terminals: the list, or one lab's text and the student's file.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Action, Empty } from '../parts/controls';
import { useRemembered } from '../parts/use-remembered';
import { useReply } from '../server/use-reply';
import { type Hands, type Lab, labPath, type LabSummary } from './lab';
import { LabFile } from './lab-file';
import { LabText } from './lab-text';

interface Props {
  readonly hands: Hands;
  readonly isLive: boolean;
}

export function LabsPanel({ hands, isLive }: Props): VNode {
  const [name, setName] = useRemembered('lab', '');
  return (
    <aside class="panel labs" aria-label="Labs">
      {name === '' ? (
        <LabList isLive={isLive} onChoose={setName} />
      ) : (
        <OneLab key={name} name={name} hands={hands} isLive={isLive} onLeave={() => setName('')} />
      )}
    </aside>
  );
}

const Awaited = ({ error }: { error?: string }): VNode => (
  <Empty title={error ? 'The labs cannot be read' : 'Reading the labs…'}>{error}</Empty>
);

function LabList({
  isLive,
  onChoose,
}: {
  isLive: boolean;
  onChoose: (name: string) => void;
}): VNode {
  const { reply, error } = useReply<{ labs: LabSummary[] }>('api/labs', isLive);
  if (!reply) return <Awaited error={error} />;
  if (reply.labs.length === 0) return <Empty title="There are no labs" />;
  return (
    <div class="scroll padded lab-list">
      {[...new Set(reply.labs.map(({ track }) => track))].map((track) => (
        <section key={track}>
          <h2>{track}</h2>
          {reply.labs
            .filter((lab) => lab.track === track)
            .map(({ name, title, goal }) => (
              <button key={name} onClick={() => onChoose(name)}>
                <b>{title}</b> {goal}
              </button>
            ))}
        </section>
      ))}
    </div>
  );
}

function OneLab({
  name,
  hands,
  isLive,
  onLeave,
}: Props & { name: string; onLeave: () => void }): VNode {
  const [showsFile, setShowsFile] = useRemembered(`lab.${name}.showsFile`, false);
  // The file may have been changed in a terminal, or in an editor outside the browser.
  const [visits, setVisits] = useState(0);
  useEffect(() => {
    const visit = (): void => setVisits((count) => count + 1);
    addEventListener('focus', visit);
    return () => removeEventListener('focus', visit);
  }, []);
  const { reply: lab, error } = useReply<Lab>(labPath(name), [isLive, showsFile, visits].join());
  return (
    <>
      <div class="tabs">
        <Action onPress={onLeave}>← All labs</Action>
        <button aria-pressed={!showsFile} onClick={() => setShowsFile(false)}>
          Text
        </button>
        <button aria-pressed={showsFile} onClick={() => setShowsFile(true)}>
          {lab?.file.toUpperCase() ?? 'File'}
        </button>
      </div>
      {!lab && <Awaited error={error} />}
      {lab && <LabText lab={lab} hands={hands} isHidden={showsFile} />}
      {lab && <LabFile lab={lab} isHidden={!showsFile} />}
    </>
  );
}
