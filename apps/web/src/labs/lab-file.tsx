// A plain editor for the student's file. Until it is saved, the browser keeps the draft.
import type { TargetedKeyboardEvent, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Action, Lamp } from '../parts/controls';
import { useRemembered } from '../parts/use-remembered';
import { call } from '../server/api';
import { type Lab, labPath, type Verdict } from './lab';
import { useErrand } from './use-errand';

export function LabFile({ lab, isHidden }: { lab: Lab; isHidden: boolean }): VNode {
  const [draft, setDraft] = useRemembered<string | null>(
    `lab.${lab.name}.draft`,
    null,
    'localStorage',
  );
  const [saved, setSaved] = useState(lab.saved);
  const [showsSolution, setShowsSolution] = useState(false);
  const { isBusy, news, run } = useErrand();
  useEffect(() => setSaved(lab.saved), [lab]);
  useEffect(() => void (draft === saved && setDraft(null)), [draft, saved]);

  const text = draft ?? saved ?? lab.starter;
  const canAct = !isBusy && !showsSolution;
  const save = async (): Promise<string> => {
    await call(`${labPath(lab.name)}/file`, { text }, 'PUT');
    setSaved(text);
    return "Saved in SYSTEM's directory.";
  };
  const check = async (): Promise<VNode> => (
    <Outcome verdict={await call<Verdict>(`${labPath(lab.name)}/check`, { text })} />
  );
  return (
    <div class="lab-file" hidden={isHidden}>
      <textarea
        aria-label={`${showsSolution ? 'The solution' : 'Your file'}. Esc leaves it.`}
        wrap="off"
        spellcheck={false}
        readOnly={showsSolution}
        value={showsSolution ? lab.solution : text}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        onKeyDown={onEditorKey}
      />
      <div class="toolbar">
        <Action isUsable={canAct} onPress={() => run('Saving…', save)}>
          Save
        </Action>
        <Action isUsable={canAct} onPress={() => run('Running it on a cluster of its own…', check)}>
          Check
        </Action>
        <Action onPress={() => setShowsSolution(!showsSolution)}>
          {showsSolution ? 'Back to yours' : 'Show solution'}
        </Action>
        <span class="count">{showsSolution ? 'Read only' : draft !== null && 'Not saved'}</span>
      </div>
      <div class="verdict" role="status">
        {news}
      </div>
    </div>
  );
}

/** MACRO is laid out with tabs, so Tab types one, and it is Esc that moves on. */
function onEditorKey(event: TargetedKeyboardEvent<HTMLTextAreaElement>): void {
  const { key, shiftKey, currentTarget } = event;
  if (key === 'Escape') currentTarget.nextElementSibling?.querySelector('button')?.focus();
  if (key !== 'Tab' || shiftKey || currentTarget.readOnly) return;
  event.preventDefault();
  // Unlike setRangeText, this can be undone.
  document.execCommand('insertText', false, '\t');
}

function Outcome({
  verdict: { passed, problem, detail, transcript },
}: {
  verdict: Verdict;
}): VNode {
  return (
    <>
      <Lamp tone={passed ? 'good' : 'bad'}>{passed ? 'Passed' : 'Not yet.'}</Lamp> {problem}
      {detail && <pre>{detail}</pre>}
      {transcript && (
        <details>
          <summary>What the check did</summary>
          <pre>{transcript.join('\n')}</pre>
        </details>
      )}
    </>
  );
}
