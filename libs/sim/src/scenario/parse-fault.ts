// The grammar of fault lines, as a table. Case matters nowhere in them.
import { MAX_DELAY_MS, PATH_NAMES, PATHS } from '@vaxcluster/ci';
import { KEY_POSITIONS, resolveParameters, RESTART_POSITIONS } from '@vaxcluster/vms';
import { EVERY_NODE, type ParameterOverrides } from '../cluster/roster';
import { InputError, messageOf } from '../errors';
import type { Fault } from './steps';
import { amount, distinctNodeNames, nodeName, quoted } from './words';

const MAX_OUTAGE_SECONDS = 86_400;

interface Rule {
  readonly usage: string;
  readonly wordCount: readonly [least: number, most: number];
  /** Undefined if the words do not fit the usage. */
  readonly parse: (words: string[]) => Fault | undefined;
}

const onNode = (kind: 'kill' | 'pause' | 'resume'): Rule => ({
  usage: 'NODE',
  wordCount: [1, 1],
  parse: ([node]) => ({ kind, node: nodeName(node) }),
});

const lateness = (kind: 'delay' | 'jitter'): Rule => ({
  usage: 'MS',
  wordCount: [1, 1],
  parse: ([ms]) => ({ kind, ms: amount(ms, 'MS', MAX_DELAY_MS) }),
});

const sysgen = (target: string, overrides: ParameterOverrides): Fault => ({
  kind: 'sysgen',
  target: target === EVERY_NODE ? target : nodeName(target),
  overrides,
});

const RULES: Record<Fault['kind'] | 'model', Rule> = {
  boot: {
    usage: 'NODE...',
    wordCount: [1, Infinity],
    parse: (words) => ({ kind: 'boot', nodes: distinctNodeNames(words) }),
  },
  kill: onNode('kill'),
  pause: onNode('pause'),
  resume: onNode('resume'),
  shutdown: { usage: 'NODE [REMOVE_NODE]', wordCount: [1, 2], parse: parseShutdown },
  sysgen: {
    usage: 'NODE|* NAME VALUE',
    wordCount: [3, 3],
    parse: ([target, name, value]) => sysgen(target, parseParameter(name, value)),
  },
  model: {
    usage: 'NODE|* 780|750|730',
    wordCount: [2, 2],
    parse: ([target, model]) => sysgen(target, parseModel(model)),
  },
  powerfail: {
    usage: 'NODE [SECONDS]',
    wordCount: [1, 2],
    parse: ([node, seconds = '1']) => ({
      kind: 'powerfail',
      node: nodeName(node),
      ms: 1000 * amount(seconds, 'SECONDS', MAX_OUTAGE_SECONDS),
    }),
  },
  switch: {
    usage: `NODE KEY ${Object.keys(KEY_POSITIONS).join('|')}, or NODE RESTART ${Object.keys(RESTART_POSITIONS).join('|')}`,
    wordCount: [3, 3],
    parse: parseSwitch,
  },
  partition: { usage: 'NODE... | NODE...', wordCount: [1, Infinity], parse: parsePartition },
  cut: {
    usage: 'FROM TO',
    wordCount: [2, 2],
    parse: (words) => {
      const [from, to] = distinctNodeNames(words);
      return { kind: 'cut', from, to };
    },
  },
  path: { usage: 'A|B down|up', wordCount: [2, 2], parse: parsePath },
  drop: {
    usage: 'PERCENT',
    wordCount: [1, 1],
    parse: ([rate]) => ({ kind: 'drop', percent: amount(rate.replace(/%$/, ''), 'PERCENT', 100) }),
  },
  delay: lateness('delay'),
  jitter: lateness('jitter'),
  heal: { usage: '', wordCount: [0, 0], parse: () => ({ kind: 'heal' }) },
};

export const FAULT_KINDS: readonly string[] = Object.keys(RULES);

/** Throws an {@link InputError} that says what is wrong with the line. */
export function parseFault(line: string): Fault {
  const [first, ...words] = line.trim().split(/\s+/);
  const kind = first.toLowerCase();
  if (!FAULT_KINDS.includes(kind)) {
    throw new InputError(
      `unknown fault ${quoted(first)}; the faults are ${FAULT_KINDS.join(', ')}`,
    );
  }
  const { usage, wordCount, parse } = RULES[kind as Fault['kind']];
  const fault = words.length >= wordCount[0] && words.length <= wordCount[1] && parse(words);
  if (!fault) throw new InputError(`expected: ${kind} ${usage}`.trimEnd());
  return fault;
}

/** SYSGEN settings written as `NAME=VALUE,NAME=VALUE`. */
export function parseParameters(text: string): ParameterOverrides {
  return text.split(',').reduce((overrides: ParameterOverrides, setting) => {
    const [name, value, ...extra] = setting.split('=').map((part) => part.trim());
    if (value === undefined || extra.length > 0) {
      throw new InputError(`a SYSGEN setting must look like NAME=VALUE, not ${quoted(setting)}`);
    }
    return { ...overrides, ...parseParameter(name, value) };
  }, {});
}

/** `750`, or in full `VAX-11/750`. */
export function parseModel(text: string): ParameterOverrides {
  return parseParameter('MODEL', text.replace(/^(VAX-?)?11\//i, ''));
}

/** One SYSGEN setting. A value that is not all digits is text, such as a device's name. */
function parseParameter(name: string, value: string): ParameterOverrides {
  const overrides = {
    [name.toUpperCase()]: /^\d+$/.test(value) ? Number(value) : value.toUpperCase(),
  };
  try {
    resolveParameters({ SCSNODE: 'ANY', ...overrides });
  } catch (error) {
    throw new InputError(messageOf(error));
  }
  return overrides;
}

function parseShutdown([node, ...options]: string[]): Fault | undefined {
  if (options.some((option) => option.toUpperCase() !== 'REMOVE_NODE')) return undefined;
  return { kind: 'shutdown', node: nodeName(node), removeNode: options.length > 0 };
}

/** A position may also be written as on the panels: LOCAL/DISABLE, or the 750's SECURE. */
function parseSwitch([node, name, word]: string[]): Fault | undefined {
  const which = name.toLowerCase();
  const position = word
    .toUpperCase()
    .replace('/', '_')
    .replace(/^SECURE$/, 'LOCAL_DISABLE')
    .replace('SECURE', 'DISABLE')
    .replace('STANDBY', 'OFF');
  const positions = { key: KEY_POSITIONS, restart: RESTART_POSITIONS };
  if (which !== 'key' && which !== 'restart') return undefined;
  if (!Object.hasOwn(positions[which], position)) return undefined;
  return { kind: 'switch', node: nodeName(node), positions: { [which]: position } };
}

function parsePartition(words: string[]): Fault | undefined {
  const sides = words.join(' ').split('|');
  const groups = sides.map((side) => side.split(' ').filter(Boolean).map(nodeName));
  if (groups.length < 2 || groups.some((group) => group.length === 0)) return undefined;
  distinctNodeNames(groups.flat());
  return { kind: 'partition', groups };
}

function parsePath([name, word]: string[]): Fault | undefined {
  const path = PATHS.find((candidate) => PATH_NAMES[candidate] === name.toUpperCase());
  const state = word.toLowerCase();
  if (path === undefined || !['up', 'down'].includes(state)) return undefined;
  return { kind: 'path', path, isUp: state === 'up' };
}
