// The two switches on the front of the cabinet, and what each of their positions allows.

/** `console` lets Ctrl/P through. Nothing is plugged into the remote port, so REMOTE locks OPA0. */
export const KEY_POSITIONS = {
  OFF: 'none',
  LOCAL_DISABLE: 'program',
  LOCAL: 'console',
  REMOTE: 'none',
  REMOTE_DISABLE: 'none',
} as const;

/** What the console tries after a halt or a power failure, in order. Failing those, it prompts. */
export const RESTART_POSITIONS = {
  ON: ['restart', 'boot'],
  OFF: [],
  BOOT: ['boot'],
  RESTART_HALT: ['restart'],
} as const;

export type KeyPosition = keyof typeof KEY_POSITIONS;
export type RestartPosition = keyof typeof RESTART_POSITIONS;

export interface FrontPanel {
  key: KeyPosition;
  restart: RestartPosition;
}

export const tries = ({ restart }: FrontPanel, action: 'restart' | 'boot'): boolean =>
  (RESTART_POSITIONS[restart] as readonly string[]).includes(action);
