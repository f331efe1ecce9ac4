// The debugger's command loop.
import { helpText, readCommandLine } from '../../cli';
import type { Routine } from '../../exec';
import {
  COMMON_VERBS,
  complain,
  messageFor,
  parseVerb,
  readCommandFile,
  splitAt,
  takes,
  withoutRemark,
} from '../language';
import { DATA_VERBS } from './data-verbs';
import { EVENT_VERBS } from './event-verbs';
import { MOTION_VERBS } from './motion-verbs';
import type { Motion, Stop, Verb } from './session';
import { ask, say } from './terminal';

const MAX_PROCEDURE_DEPTH = 16;

const VERBS: readonly Verb[] = [
  ...DATA_VERBS,
  ...EVENT_VERBS,
  ...MOTION_VERBS,
  ...COMMON_VERBS.map((verb): Verb => ({
    ...verb,
    obey: (stop, command) => say(stop, verb.answer(stop.inspector, command) ?? []),
  })),
  {
    name: 'HELP',
    help: 'Explains a command. Semicolons separate commands on one line, and @FILE obeys those in a file.',
    parameters: takes('Topic', true),
    obey: (stop, { text }) => say(stop, helpText(VERBS, text)),
  },
];

/** Puts lines of commands in front of any that are waiting. */
export function queueCommands({ session }: Stop, lines: readonly string[], depth = 0): void {
  const texts = lines.flatMap((line) => splitAt(withoutRemark(line), ';'));
  for (const text of texts.reverse()) if (text !== '') session.pending.push({ text, depth });
}

function* obey(stop: Stop, text: string, depth: number): Routine<Motion | void> {
  if (text.startsWith('@')) {
    if (depth === MAX_PROCEDURE_DEPTH)
      complain('TOODEEP', `procedures are nested more than ${MAX_PROCEDURE_DEPTH} deep`);
    const lines = yield* readCommandFile(stop.frame, 'DEBUG', text.slice(1));
    return queueCommands(stop, lines, depth + 1);
  }
  const [verb, command] = parseVerb(text, VERBS);
  const outcome = verb.obey(stop, command);
  return typeof outcome === 'object' && 'next' in outcome ? yield* outcome : outcome;
}

/** Obeys the commands that are waiting, until one says to go on. A mistake cancels the rest. */
export function* obeyPending(stop: Stop): Routine<Motion | undefined> {
  const { pending } = stop.session;
  try {
    for (let next = pending.pop(); next; next = pending.pop()) {
      const motion = yield* obey(stop, next.text, next.depth);
      if (motion) return motion;
      yield;
    }
  } catch (error) {
    pending.length = 0;
    yield* say(stop, messageFor('DEBUG', error));
  }
  return undefined;
}

/** Takes commands until one says to go on. The end of the input means EXIT. */
export function* converse(stop: Stop): Routine<Motion> {
  for (;;) {
    const motion = yield* obeyPending(stop);
    if (motion) return motion;
    try {
      const line = yield* readCommandLine((prompt) => ask(stop, prompt), 'DBG> ');
      if (line === undefined) return 'exit';
      queueCommands(stop, [line]);
    } catch (error) {
      yield* say(stop, messageFor('DEBUG', error));
    }
  }
}
