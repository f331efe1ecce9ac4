// Lexical functions that go through the node's devices or the cluster's members, one at each call.
import { syntaxError } from '../../cli';
import { cnxmanFacility } from '../../cnxman';
import { CLI, DEVICE_CLASS, DEVICE_TYPE, hex, matchesWildcard } from '../../defs';
import { MAX_SEARCH_STREAMS } from '../limits';
import type { Context } from '../session';
import type { Arguments, Lexicals } from './lexical';

function nextDevice(args: Arguments, { frame, session }: Context): string {
  const { devices, parameters } = frame.exec;
  const pattern = args.word(0).replace(/^_|:$/g, '') || '*';
  const deviceClass = args.choose<number | undefined>(
    1,
    { ANY: undefined, ...DEVICE_CLASS },
    'ANY',
  );
  const deviceType = args.choose<number | undefined>(2, { ANY: undefined, ...DEVICE_TYPE }, 'ANY');
  const matches = (): string[] =>
    devices
      .units()
      .filter((ucb) => (deviceClass ?? ucb.deviceClass) === ucb.deviceClass)
      .filter((ucb) => (deviceType ?? ucb.deviceType) === ucb.deviceType)
      .map((ucb) => devices.nameOf(ucb))
      .filter((name) =>
        [name, `${parameters.SCSNODE}$${name}`].some((form) => matchesWildcard(form, pattern)),
      )
      .map((name) => `_${name}:`)
      .sort()
      .reverse();
  const spec = [pattern, deviceClass, deviceType].join();
  const { deviceSearches: searches } = session;
  const stream = args.integer(3);
  const current = searches.get(stream);
  const remaining = current?.spec === spec ? current.remaining : matches();
  const next = remaining.pop();
  searches.delete(stream);
  if (next === undefined) return '';
  if (searches.size === MAX_SEARCH_STREAMS) throw syntaxError(CLI.SYMOVF);
  searches.set(stream, { spec, remaining });
  return next;
}

/** The context symbol holds how many members have been given. */
function nextMember(args: Arguments, { frame, session }: Context): string {
  const count = Number(session.findSymbol(args.text(0))?.value) || 0;
  const member = frame.exec.stateOf(cnxmanFacility).status().members.at(count);
  session.setSymbol(args.text(0), member ? count + 1 : '');
  return member ? hex(member.csid) : '';
}

export const SCAN_LEXICALS: Lexicals = {
  F$CSID: {
    parameters: ['context'],
    help: "The next cluster member's CSID, for F$GETSYI, or empty after the last. Start with the context symbol empty.",
    takesSymbolName: true,
    evaluate: nextMember,
  },
  F$DEVICE: {
    parameters: ['[name]', '[class]', '[type]', '[stream]'],
    help: 'The next device that matches a name with wildcards, and a class such as DISK, or empty after the last.',
    evaluate: nextDevice,
  },
};
