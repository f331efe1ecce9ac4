// Reads a scenario file. Every mistake that can be seen in the text is reported here, with its
// line, before anything boots.
import { bytesOf, decodeText } from '@vaxcluster/vms';
import { noSuchNode, Roster } from '../cluster/roster';
import { InputError, messageOf } from '../errors';
import { FAULT_KINDS, parseFault } from './parse-fault';
import {
  nodesNamedBy,
  nodesStartedBy,
  OPERATOR_LINE,
  type Scenario,
  type ScenarioLine,
  type Step,
  type TerminalName,
} from './steps';
import { amount, distinctNodeNames, nodeName, quoted } from './words';

const MAX_STEP_LENGTH = 4096;
const MAX_WAIT_SECONDS = 86_400;
export const MAX_SEED = 2 ** 32 - 1;
const CONTROL_KEYS: Record<string, string> = {
  '^C': '\x03',
  '^P': '\x10',
  '^Y': '\x19',
  '^Z': '\x1a',
};

/** A mistake in a scenario's text. The message starts with `FILE:LINE:`. */
export class ScenarioError extends InputError {
  constructor(
    fileName: string,
    readonly line: number,
    readonly reason: string,
  ) {
    super(`${fileName}:${line}: ${reason}`);
  }
}

export function parseScenario(fileName: string, bytes: Uint8Array): Scenario {
  const atLine = <Result>(number: number, work: () => Result): Result => {
    try {
      return work();
    } catch (error) {
      throw new ScenarioError(fileName, number, messageOf(error));
    }
  };
  const decoder = new TextDecoder();
  const lines: ScenarioLine[] = decodeText(bytes)
    .map((line, index) => ({ number: index + 1, source: decoder.decode(bytesOf(line)).trim() }))
    .filter(({ source }) => source !== '' && !source.startsWith('#'))
    .map((line) => ({ ...line, step: atLine(line.number, () => parseStep(line.source)) }));
  if (lines.length === 0) throw new InputError(`${fileName}: there are no steps in it`);

  const everBooted = new Set(lines.flatMap(({ step }) => nodesStartedBy(step)));
  const roster = new Roster();
  for (const { number, step } of lines) atLine(number, () => checkNodes(step, roster, everBooted));
  lines.forEach(({ number, step }, index) => atLine(number, () => checkOrder(step, lines, index)));
  return { fileName, lines };
}

function checkOrder({ kind }: Step, lines: readonly ScenarioLine[], index: number): void {
  if (kind === 'seed' && index > 0) throw new InputError('seed must be the first step');
  if (kind !== 'workload' && kind !== 'settle') return;
  const earlier = lines.slice(0, index).map(({ step }) => step.kind);
  const isWorking = earlier.lastIndexOf('workload') > earlier.lastIndexOf('settle');
  if (kind === 'settle' && !isWorking) throw new InputError('there is no workload to settle');
  if (kind === 'workload' && isWorking) throw new InputError('a workload is running already');
  if (!earlier.includes('boot')) throw new InputError('a workload needs a boot before it');
}

function checkNodes(step: Step, roster: Roster, everBooted: ReadonlySet<string>): void {
  roster.enrol(nodesStartedBy(step));
  for (const name of nodesNamedBy(step)) {
    if (!everBooted.has(name)) throw new InputError(noSuchNode(name, [...everBooted]));
    if (step.kind !== 'sysgen' && !roster.names.includes(name)) {
      throw new InputError(`${name} is used before its first boot`);
    }
  }
}

function parseStep(source: string): Step {
  if (source.length > MAX_STEP_LENGTH) {
    throw new InputError(`a step may be at most ${MAX_STEP_LENGTH} characters long`);
  }
  const typed = /^([^\s>]+)>\s?(.*)$/s.exec(source);
  if (typed) return { kind: 'type', terminal: terminalName(typed[1]), text: keysFor(typed[2]) };

  const [first, rest] = splitFirstWord(source);
  const kind = first.toLowerCase();
  if (FAULT_KINDS.includes(kind)) return parseFault(source);
  if (kind === 'wait') return { kind, ms: amount(rest, 'SECONDS', MAX_WAIT_SECONDS) * 1000 };
  if (kind === 'seed') return { kind, seed: parseSeed(rest) };
  if (kind === 'poweron') {
    if (rest === '') throw new InputError('expected: poweron NODE...');
    return { kind, nodes: distinctNodeNames(rest.split(/\s+/)) };
  }
  if (kind === 'workload' || kind === 'settle') {
    if (rest !== '') throw new InputError(`expected: ${kind}`);
    return { kind };
  }
  if (kind !== 'expect' && kind !== 'absent') throw new InputError(`unknown step ${quoted(first)}`);

  const [terminal, text] = splitFirstWord(rest);
  if (text === '') throw new InputError(`expected: ${kind} TERMINAL text`);
  return { kind, terminal: terminalName(terminal), text };
}

function parseSeed(word: string): number {
  if (/^\d+$/.test(word) && Number(word) <= MAX_SEED) return Number(word);
  throw new InputError(`a seed must be a whole number from 0 to ${MAX_SEED}, not ${quoted(word)}`);
}

function splitFirstWord(text: string): [first: string, rest: string] {
  const [first] = text.split(/\s/, 1);
  return [first, text.slice(first.length).trimStart()];
}

function keysFor(text: string): string {
  return CONTROL_KEYS[text.trim().toUpperCase()] ?? `${text}\r`;
}

function terminalName(word: string): TerminalName {
  const [node, line = '1', ...extra] = word.toUpperCase().split('.');
  if (extra.length === 0 && (line === OPERATOR_LINE || /^[1-9]\d?$/.test(line))) {
    return { node: nodeName(node), line };
  }
  throw new InputError(`terminal ${quoted(word)} must be NODE, NODE.1 to NODE.99, or NODE.OPA0`);
}
