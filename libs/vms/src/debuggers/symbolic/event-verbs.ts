// SET, SHOW and CANCEL for breakpoints, tracepoints and watchpoints.
import { hex } from '../../defs';
import type { Routine } from '../../exec';
import { canHoldTrap } from '../control';
import {
  badSyntax,
  complain,
  countIn,
  FORMAT_QUALIFIERS,
  formatIn,
  outermost,
  type Place,
  qualifiersFrom,
  splitAt,
  takes,
  type TypedCommand,
} from '../language';
import type { EventKind, Eventpoint, Stop, Verb } from './session';
import { say, whereabouts } from './terminal';

const MAX_EVENTPOINTS = 64;
const MAX_PASSES = 2 ** 31 - 1;
const ENTRY_MASK_BYTES = 2;

const HELP: Readonly<Record<EventKind, string>> = {
  break: 'Stops the program just before an instruction, or at the start of a routine.',
  trace: 'Reports each time that the program reaches an instruction, and goes on.',
  watch: 'Stops the program when a location changes. The program then runs far more slowly.',
};
const CLAUSES =
  'With WHEN (expression) it acts only if that is true. DO (command;...) gives commands to obey then.';
const EXCEPTION = { EXCEPTION: 'At every condition, before any handler is called.' };

/** An entry mask is never executed, so a routine's breakpoint goes just after it. */
function placeFor({ inspector }: Stop, kind: EventKind, text: string): Place {
  if (kind === 'watch') return inspector.place(text);
  const address = inspector.address(text);
  const symbol = inspector.symbols.at(address);
  const isEntry = symbol?.kind === 'routine' || symbol?.type === 'WORD';
  return { address: isEntry ? address + ENTRY_MASK_BYTES : address };
}

/** A breakpoint and a tracepoint cannot share an address. */
function remove({ session }: Stop, kind: EventKind, { address, isRegister }: Place): boolean {
  const before = session.eventpoints;
  session.eventpoints = before.filter(
    (point) =>
      (point.kind === 'watch') !== (kind === 'watch') ||
      point.place.address !== address ||
      point.place.isRegister !== isRegister,
  );
  return session.eventpoints.length < before.length;
}

function splitClauses(text: string): { places: string; condition?: string; commands?: string } {
  const [, places, when, action] =
    /^(.*?)(?:\bWHEN *(#+) *)?(?:\bDO *(#+))?$/di.exec(outermost(text))?.indices ?? badSyntax(text);
  const inside = (span?: [number, number]): string | undefined =>
    span && (/^\(([^]*)\)$/.exec(text.slice(...span)) ?? badSyntax(text.slice(...span)))[1];
  return { places: text.slice(...places), condition: inside(when), commands: inside(action) };
}

function* set(stop: Stop, kind: EventKind, command: TypedCommand): Routine {
  const { session, inspector, memory } = stop;
  const { qualifiers, text } = command;
  if (qualifiers.has('EXCEPTION')) {
    session.breaksAtExceptions = text === '' || badSyntax(text);
    return;
  }
  const { places, ...clauses } = splitClauses(text);
  const after = qualifiers.get('AFTER');
  const settings = {
    passesLeft: after === undefined ? 0 : countIn(after, MAX_PASSES) - 1,
    isTemporary: qualifiers.has('TEMPORARY'),
    isSilent: qualifiers.has('SILENT'),
  };
  for (const place of splitAt(places, ',').map((part) => placeFor(stop, kind, part))) {
    const format = kind === 'watch' ? inspector.formatOf(place, formatIn(command)) : undefined;
    const lastSeen = format && inspector.describe(place, format).text;
    if (!format && !(yield* canHoldTrap(memory, place.address)))
      complain('NOACCESSW', `cannot put a breakpoint at address ${hex(place.address)}`);
    if (!remove(stop, kind, place) && session.eventpoints.length === MAX_EVENTPOINTS)
      complain('TOOMANY', `there can be at most ${MAX_EVENTPOINTS} of them`);
    session.eventpoints.push({ kind, place, format, lastSeen, ...settings, ...clauses });
  }
}

function cancel(stop: Stop, kind: EventKind, { qualifiers, text }: TypedCommand): void {
  const { session } = stop;
  if (qualifiers.size > 0 && kind === 'break') session.breaksAtExceptions = false;
  if (qualifiers.has('ALL'))
    session.eventpoints = session.eventpoints.filter((point) => point.kind !== kind);
  for (const part of qualifiers.size > 0 && text === '' ? [] : splitAt(text, ',')) {
    if (!remove(stop, kind, placeFor(stop, kind, part)))
      complain('NOSUCHBPT', `there is no ${kind}point at ${part}`);
  }
}

function describe(stop: Stop, point: Eventpoint): string[] {
  const { kind, place, passesLeft, condition, commands, isTemporary } = point;
  const where =
    kind === 'watch'
      ? `of ${stop.inspector.nameOf(place)}`
      : `at ${whereabouts(stop, place.address)}`;
  return [
    `${kind}point ${where}${isTemporary ? ' [temporary]' : ''}`,
    ...(passesLeft > 0 ? [`   /after: ${passesLeft + 1}`] : []),
    ...(condition === undefined ? [] : [`   when (${condition})`]),
    ...(commands === undefined ? [] : [`   do (${commands})`]),
  ];
}

function show(stop: Stop, kind: EventKind): Routine {
  const { session } = stop;
  const lines = session.ofKind(kind).flatMap((point) => describe(stop, point));
  if (kind === 'break' && session.breaksAtExceptions) lines.push('breakpoint on exception');
  const ident = `NO${kind.toUpperCase()}${kind === 'watch' ? 'ES' : 'S'}`;
  return say(stop, lines.length > 0 ? lines : [`%DEBUG-I-${ident}, no ${kind}points are set`]);
}

function verbsFor(kind: EventKind): Verb[] {
  const keyword = kind.toUpperCase();
  return [
    {
      name: `SET ${keyword}`,
      help: `${HELP[kind]}\n${CLAUSES}`,
      parameters: takes('Location,...'),
      qualifiers: {
        ...qualifiersFrom({
          AFTER: '/AFTER:n acts from the nth time on.',
          SILENT: 'Shows no message.',
          TEMPORARY: 'Acts only once.',
          ...(kind === 'break' && EXCEPTION),
        }),
        ...(kind === 'watch' && FORMAT_QUALIFIERS),
      },
      obey: (stop, command) => set(stop, kind, command),
    },
    { name: `SHOW ${keyword}`, help: `Lists the ${kind}points.`, obey: (stop) => show(stop, kind) },
    {
      name: `CANCEL ${keyword}`,
      help: `Removes ${kind}points.`,
      parameters: takes('Location,...', true),
      qualifiers: qualifiersFrom({ ALL: 'All of them.', ...(kind === 'break' && EXCEPTION) }),
      obey: (stop, command) => cancel(stop, kind, command),
    },
  ];
}

export const EVENT_VERBS: readonly Verb[] = [
  ...(['break', 'trace', 'watch'] as const).flatMap(verbsFor),
  {
    name: 'SET EXCEPTION BREAK',
    help: 'The same as SET BREAK/EXCEPTION.',
    obey: ({ session }) => void (session.breaksAtExceptions = true),
  },
  {
    name: 'CANCEL EXCEPTION BREAK',
    help: 'The same as CANCEL BREAK/EXCEPTION.',
    obey: ({ session }) => void (session.breaksAtExceptions = false),
  },
  {
    name: 'CANCEL ALL',
    help: 'Removes every breakpoint, tracepoint and watchpoint.',
    obey: ({ session }) =>
      void Object.assign(session, { eventpoints: [], breaksAtExceptions: false }),
  },
];
