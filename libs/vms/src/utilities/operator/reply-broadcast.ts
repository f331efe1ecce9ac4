// REPLY/ALL, /USERNAME and /TERMINAL: a message for terminals, on this node and the other members.
import type { ParsedCommand, Qualifier } from '../../cli';
import { cnxmanFacility } from '../../cnxman';
import { BROADCAST_CLASS, SS } from '../../defs';
import {
  type Audience,
  broadcast,
  delay,
  fao,
  type Frame,
  intervalOfMs,
  RECORD,
  type Routine,
} from '../../exec';
import { failure, putLines } from '../../rtl';
import { ownTerminal } from './opcom-dialogue';

const CONGESTION_WAIT_MS = 50;

export const BROADCAST_QUALIFIERS: Readonly<Record<string, Qualifier>> = {
  ALL: { help: 'Sends the message to every terminal in the cluster.' },
  USERNAME: {
    help: 'Sends it to these users, or to all who are logged in.',
    value: 'optional list',
  },
  TERMINAL: { help: 'Sends it to these terminals of this node.', value: 'list' },
  NODE: { help: 'Sends it on these nodes only, or on this one.', value: 'optional list' },
  BELL: { help: 'Rings the bell.' },
  URGENT: { help: 'Marks the message as urgent.' },
  SHUTDOWN: { help: 'Marks it as news of a shutdown.' },
  NOTIFY: { help: '/NONOTIFY does not say who was told.' },
};

function audiencesOf(command: ParsedCommand): Audience[] {
  if (command.has('ALL')) return ['all terminals'];
  const named = [
    ...command.list('USERNAME').map((username) => ({ username })),
    ...command.list('TERMINAL').map((name) => ({ terminal: name.replace(/^_|:$/g, '') })),
  ];
  return named.length > 0 ? named : ['all users'];
}

function nodesOf({ exec }: Frame, command: ParsedCommand): readonly string[] {
  const members = exec
    .stateOf(cnxmanFacility)
    .link.members()
    .map(({ name }) => name);
  const named = command.list('NODE').map((name) => name.replace(/::$/, ''));
  const stranger = named.find((name) => !members.includes(name));
  if (stranger !== undefined)
    throw failure(`%REPLY-E-NOSUCHNODE, ${stranger} is not a member of the cluster`, SS.NOSUCHNODE);
  if (named.length > 0) return named;
  return command.has('NODE') || command.has('TERMINAL') ? [exec.parameters.SCSNODE] : members;
}

const markOf = (command: ParsedCommand): 'SHUTDOWN' | 'URGENT' | undefined =>
  (['SHUTDOWN', 'URGENT'] as const).find((name) => command.has(name));

function messageOf(frame: Frame, command: ParsedCommand): string {
  const { exec, pcb } = frame;
  const marked = markOf(command);
  const heading = fao(
    '!AS on !AS from user !AS at !AS   !8%T',
    marked ? `${marked} message` : 'Reply received',
    exec.parameters.SCSNODE,
    exec.processes.jobOf(pcb).username,
    ownTerminal(frame) || `${exec.parameters.SCSNODE} Batch`,
    exec.timers.now,
  );
  return `${command.has('BELL') ? '\x07' : ''}${heading}\r\n${command.parameter(0)}`;
}

/** Nothing comes back from the other nodes, so only this node's terminals are counted. */
export function* sendBroadcast(frame: Frame, command: ParsedCommand): Routine {
  const { exec } = frame;
  const here = exec.parameters.SCSNODE;
  const [nodes, text] = [nodesOf(frame, command), messageOf(frame, command)];
  const sender = BROADCAST_CLASS[markOf(command) ?? 'GENERAL'];
  let count = 0;
  for (const audience of audiencesOf(command)) {
    while (!exec.terminals.relayBroadcast({ audience, text, control: RECORD, sender, nodes }))
      yield* delay(frame, intervalOfMs(CONGESTION_WAIT_MS));
    if (nodes.includes(here)) count += broadcast(exec, audience, text, { sender }).sent;
  }
  if (!command.has('NOTIFY', true)) return;
  const others = nodes.filter((name) => name !== here);
  const told = `${count} ${count === 1 ? 'terminal has' : 'terminals have'} been notified on ${here}.`;
  yield* putLines(frame, [
    ...(nodes.includes(here) ? [told] : []),
    ...(others.length > 0 ? [`The message has been sent to ${others.join(', ')}.`] : []),
  ]);
}
