// Readers of flags and arguments. What they throw, commander reports with the flag's name.
import { PORT_COUNT } from '@vaxcluster/ci';
import {
  distinctNodeNames,
  firstNodeNames,
  EVERY_NODE,
  messageOf,
  nodeName,
  type ParameterOverrides,
  parseModel,
  parseParameters,
} from '@vaxcluster/sim';
import { InvalidArgumentError } from 'commander';

function asArgument<Value>(read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

export const node = (text: string): string => asArgument(() => nodeName(text));

/** A count, or names with commas between. */
export function nodeList(text: string): string[] {
  if (/^-?\d+$/.test(text)) return firstNodeNames(wholeNumber(1, PORT_COUNT)(text));
  const names = asArgument(() => distinctNodeNames(text.split(',').map((name) => name.trim())));
  if (names.length > PORT_COUNT)
    throw new InvalidArgumentError(`A cluster has at most ${PORT_COUNT} nodes.`);
  return names;
}

export function sysgenSettings(text: string, earlier: ParameterOverrides): ParameterOverrides {
  return { ...earlier, ...asArgument(() => parseParameters(text)) };
}

/** A model for every node, or with `NODE=` in front for one. They are kept by the node's name, or `*`. */
export function models(
  text: string,
  earlier: Readonly<Record<string, ParameterOverrides>>,
): Record<string, ParameterOverrides> {
  const entries = text.split(',').map((piece) => {
    const [, name, model] = /^(?:(.*)=)?(.*)$/s.exec(piece.trim()) ?? [];
    return asArgument(
      () => [name === undefined ? EVERY_NODE : nodeName(name), parseModel(model)] as const,
    );
  });
  return { ...earlier, ...Object.fromEntries(entries) };
}
