// A lab's text. Its HTML is rebuilt from a short list of elements, and each step of a scenario
// block becomes a line to type, a thing to see or a fault, with a button that does it.
import { type ComponentChild, h, type VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Action } from '../parts/controls';
import { call } from '../server/api';
import { controlKey } from '../terminals/use-panes';
import { type Hands, type Lab, labPath } from './lab';
import { useErrand } from './use-errand';

const TAGS = /^(h[1-4]|p|[ou]l|li|pre|code|em|strong|blockquote|hr|br|table|thead|tbody|tr|th|td)$/;

export function LabText({
  lab,
  hands,
  isHidden,
}: {
  lab: Lab;
  hands: Hands;
  isHidden: boolean;
}): VNode {
  const { isBusy, news, run } = useErrand();
  const body = useMemo(
    () => new DOMParser().parseFromString(lab.html, 'text/html').body,
    [lab.html],
  );
  const copyFiles = async (): Promise<string> => {
    const { copied, kept } = await call<{ copied: string[]; kept: string[] }>(
      `${labPath(lab.name)}/start`,
      {},
    );
    const list = (verb: string, files: string[]): string =>
      files.length > 0 ? `${verb} ${files.join(', ')}. ` : '';
    return list('Copied', copied) + list('Kept your', kept);
  };
  return (
    <div
      class="scroll padded lab-text"
      hidden={isHidden}
      tabIndex={0}
      role="region"
      aria-label="The lab's text"
    >
      <p class="hint">
        <Action isUsable={!isBusy} onPress={() => run('Copying…', copyFiles)}>
          Copy files
        </Action>{' '}
        <span role="status">{news ?? "to SYSTEM's directory, before you start."}</span>
      </p>
      {childrenOf(body, hands)}
    </div>
  );
}

const childrenOf = (parent: Node, hands: Hands): ComponentChild[] =>
  [...parent.childNodes].map((node) =>
    node instanceof Element ? rebuild(node, hands) : node.textContent,
  );

function rebuild(element: Element, hands: Hands): ComponentChild {
  if (element.matches('pre:has(> .language-scenario)')) {
    const lines = element.textContent.split('\n').map((line) => line.trim());
    return <div class="steps">{lines.filter(Boolean).map((line) => step(line, hands))}</div>;
  }
  const children = childrenOf(element, hands);
  const href = element.getAttribute('href') ?? '';
  if (/^https?:/.test(href)) return h('a', { href, target: '_blank', rel: 'noreferrer' }, children);
  const start = element.getAttribute('start') ?? undefined;
  return TAGS.test(element.localName) ? h(element.localName, { start }, children) : children;
}

function step(line: string, { type, inflict }: Hands): VNode {
  const [, terminal, text] = /^([\w$.]+)> ?(.*)/.exec(line) ?? [];
  if (terminal) {
    const keys = /^\^[A-Z]$/.test(text) ? controlKey(text[1]) : `${text}\r`;
    return (
      <p class="typed">
        <code>
          <b>{terminal}&gt;</b> {text}
        </code>
        <Action label={`Type ${line}`} onPress={() => type(terminal.toUpperCase(), keys)}>
          Type
        </Action>
      </p>
    );
  }
  const [, verb, object, rest] = /^(\S+)\s*(\S*)\s*(.*)/.exec(line) ?? [];
  if (verb.startsWith('#')) return <p class="seen">{line.replace(/^#\s*/, '')}</p>;
  if (verb === 'wait') return <p class="seen">Wait {object} s</p>;
  if (verb === 'expect' || verb === 'absent') {
    return (
      <p class="seen">
        ↳ {object} {verb === 'expect' ? 'shows' : 'does not show'} <code>{rest}</code>
      </p>
    );
  }
  return (
    <p class="fault">
      <code>▲ {line}</code>
      <Action label={`Do ${line}`} onPress={() => inflict(line.replace(/^poweron/, 'boot'))}>
        Do it
      </Action>
    </p>
  );
}
