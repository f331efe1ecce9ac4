// An xterm.js screen that fills its box, in the largest type that leaves it 80 columns.
import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';

const COLUMNS = 80;
const FONT_SIZES = [14, 13, 12, 11, 10];
const SCROLLBACK_LINES = 5000;

export function openScreen(box: HTMLElement): { screen: Terminal; close: () => void } {
  const screen = new Terminal({
    fontFamily: getComputedStyle(box).getPropertyValue('--mono'),
    // Any less cuts off the underscores of small type.
    lineHeight: 1.12,
    scrollback: SCROLLBACK_LINES,
    theme: { background: '#14171b', foreground: '#f3d9a4', cursor: '#f3d9a4' },
  });
  const fitter = new FitAddon();
  screen.loadAddon(fitter);
  screen.open(box);
  // Ctrl/C copies if something is selected, and otherwise is VMS's.
  screen.attachCustomKeyEventHandler(
    ({ ctrlKey, key }) => !(ctrlKey && key === 'c' && screen.hasSelection()),
  );
  const observer = new ResizeObserver(() => {
    for (const fontSize of FONT_SIZES) {
      screen.options.fontSize = fontSize;
      if ((fitter.proposeDimensions()?.cols ?? COLUMNS) >= COLUMNS) break;
    }
    fitter.fit();
  });
  observer.observe(box);
  const close = (): void => {
    observer.disconnect();
    screen.dispose();
  };
  return { screen, close };
}
