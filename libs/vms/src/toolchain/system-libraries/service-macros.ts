// The four macros of each system service, made from its parameters:
//   $NAME_S  pushes the arguments, last first, and calls     $NAME     lays down an argument list
//   $NAME_G  calls with an argument list                     $NAMEDEF  gives the offsets in that list
import { macroModule, type LibraryModule } from '../librarian/library-file';
import { FAO_PARAMETERS, FAO_VALUE_COUNT, SERVICE_PARAMETERS } from './service-parameters';

interface Parameter {
  name: string;
  isValue: boolean;
  size: string;
  defaultValue: string;
}

export function macroText(name: string, formals: string, body: readonly string[]): string {
  return [`.MACRO\t${name}\t${formals}`.trim(), ...body, `.ENDM\t${name}`]
    .map((line) => `\t${line}\n`)
    .join('');
}

export function serviceMacros(): LibraryModule[] {
  const fixed = Object.entries(SERVICE_PARAMETERS).flatMap(([names, parameters]) =>
    names.split(' ').flatMap((service) => macrosOf(service, parameters, [])),
  );
  const faoValues = Array.from({ length: FAO_VALUE_COUNT }, (_, index) => `P${index + 1}`);
  return [...fixed, ...macrosOf('FAO', FAO_PARAMETERS, faoValues)];
}

/** Of the `extras`, only those up to the last one given are passed. */
function macrosOf(
  service: string,
  description: string,
  extras: readonly string[],
): LibraryModule[] {
  const macro = (
    suffix: string,
    make: (parameters: Parameter[]) => [string[], string[]],
  ): LibraryModule =>
    macroModule(`$${service}${suffix}`, () => {
      const [formals, body] = make(description.split(' ').filter(Boolean).map(parameterOf));
      return macroText(`$${service}${suffix}`, formals.join(','), body);
    });
  return [
    macro('_S', (parameters) => [
      [...parameters.map((parameter) => `${parameter.name}=${omitted(parameter)}`), ...extras],
      stackCall(service, parameters, extras),
    ]),
    macro('_G', () => [['ARGLIST'], [`CALLG\tARGLIST,G^SYS$${service}`]]),
    macro('', (parameters) => [
      [...parameters.map(({ name, defaultValue }) => `${name}=${defaultValue}`), ...extras],
      [`$${service}DEF`, ...argumentList(parameters, extras)],
    ]),
    macro('DEF', (parameters) => [
      [],
      offsets(service, [...parameters.map(({ name }) => name), ...extras]),
    ]),
  ];
}

function parameterOf(description: string): Parameter {
  const [, hash, name, size = 'L', defaultValue = '0'] =
    /^(#?)(\w+)(?:\.(.))?(?:=(.*))?$/.exec(description) ?? [];
  return { name, isValue: hash === '#', size, defaultValue };
}

/** The text that stands for the argument when it is left out. */
function omitted({ isValue, defaultValue }: Parameter): string {
  return isValue ? `#${defaultValue}` : defaultValue;
}

function push({ name, isValue, size }: Parameter): string {
  if (!isValue) return `$PUSHADR\t<${name}>,${size}`;
  return size === 'W' ? `MOVZWL\t${name},-(SP)` : `PUSHL\t${name}`;
}

/** Two zeros take one instruction. */
function pushPair(pair: Parameter[]): string[] {
  if (pair.length < 2) return pair.map(push);
  const zeros = pair.map(({ isValue }) => (isValue ? '#0' : '0')).join();
  const names = pair.map(({ name }) => name).join();
  return [`.IF\tIDN,<${names}>,<${zeros}>`, 'CLRQ\t-(SP)', '.IFF', ...pair.map(push), '.ENDC'];
}

/** Sets $$T1 to the number of arguments. */
function countArguments(parameters: readonly Parameter[], extras: readonly string[]): string[] {
  return [
    `$$T1 = ${parameters.length}`,
    ...extras.map((name, index) => `.IIF\tNB,<${name}>, $$T1 = ${parameters.length + index + 1}`),
  ];
}

/** Passes each of the extras that is counted in $$T1, as zero if it is blank. */
function passExtras(
  parameters: readonly Parameter[],
  extras: readonly string[],
  operation: string,
  zero: string,
): string[][] {
  return extras.map((name, index) => [
    `.IIF\tNB,<${name}>, ${operation}\t${name}`,
    `.IIF\tB,<${name}>, .IIF GT,$$T1-${parameters.length + index}, ${operation}\t${zero}`,
  ]);
}

function stackCall(service: string, parameters: Parameter[], extras: readonly string[]): string[] {
  const lastFirst = parameters.toReversed();
  const pushes = lastFirst.flatMap((_, index) =>
    index % 2 ? [] : pushPair(lastFirst.slice(index, index + 2)),
  );
  const call = (count: number | string): string => `CALLS\t#${count},G^SYS$${service}`;
  if (extras.length === 0) return [...pushes, call(parameters.length)];
  const extraPushes = passExtras(parameters, extras, 'PUSHL', '#0').reverse().flat();
  return [...countArguments(parameters, extras), ...extraPushes, ...pushes, call('$$T1')];
}

function argumentList(parameters: Parameter[], extras: readonly string[]): string[] {
  return [
    ...countArguments(parameters, extras),
    '.LONG\t$$T1',
    ...parameters.map(({ name }) => `.ADDRESS\t${name}`),
    ...passExtras(parameters, extras, '.ADDRESS', '0').flat(),
  ];
}

function offsets(service: string, names: readonly string[]): string[] {
  return [
    `${service}$_NARGS = ${names.length}`,
    ...names.map((name, index) => `${service}$_${name} = ${4 * (index + 1)}`),
  ];
}
