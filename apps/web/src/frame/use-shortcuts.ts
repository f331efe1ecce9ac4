// Single keys that work wherever nothing is being typed. A terminal takes every key but Ctrl/].
import { useEffect } from 'preact/hooks';

const find = (selector: string): HTMLElement[] => [
  ...document.querySelectorAll<HTMLElement>(selector),
];

export function useShortcuts(): void {
  useEffect(() => {
    let lastTerminal = -1;
    const targetOf = (key: string): HTMLElement | undefined => {
      if (key === '/') return find('[role=tabpanel] [type=search]').at(0);
      if (key !== 't') return find('[data-key]').find(({ dataset }) => dataset.key === key);
      const terminals = find('.xterm textarea');
      return terminals[(lastTerminal + 1) % terminals.length];
    };
    const onKey = (event: KeyboardEvent): void => {
      const { key, ctrlKey, altKey, metaKey } = event;
      const from = event.target as HTMLElement;
      const isLeaving = (ctrlKey && key === ']') || (key === 'Escape' && from.matches('input'));
      const isTyping = from.matches('textarea, select, input:not([type=checkbox])');
      if (!isLeaving && (isTyping || ctrlKey || altKey || metaKey)) return;
      if (from.matches('.xterm textarea')) lastTerminal = find('.xterm textarea').indexOf(from);
      const target = isLeaving
        ? find('[role=tab][aria-selected=true]').at(0)
        : targetOf(key.toLowerCase());
      if (!target) return;
      event.preventDefault();
      event.stopPropagation();
      target.focus();
      if (target.matches('button')) target.click();
    };
    addEventListener('keydown', onKey, { capture: true });
    return () => removeEventListener('keydown', onKey, { capture: true });
  }, []);
}
