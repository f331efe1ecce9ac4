import fc from 'fast-check';
import { InputError } from '../errors';
import { parseScenario } from './parse-scenario';

const stepsOf = (bytes: Uint8Array) => parseScenario('s', bytes).lines.map(({ step }) => step);
const stepOf = (line: string) => stepsOf(Buffer.from(`boot A B C\n${line}`))[1];
const on = (node: string, line = '1') => ({ node, line });

describe('a scenario', () => {
  it.each([
    ['A> SHOW  TIME', { kind: 'type', terminal: on('A'), text: 'SHOW  TIME\r' }],
    ['a.2>x > y', { kind: 'type', terminal: on('A', '2'), text: 'x > y\r' }],
    ['A>   indented', { kind: 'type', terminal: on('A'), text: '  indented\r' }],
    ['A>', { kind: 'type', terminal: on('A'), text: '\r' }],
    ['A> ^Y', { kind: 'type', terminal: on('A'), text: '\x19' }],
    ['A.OPA0> ^P', { kind: 'type', terminal: on('A', 'OPA0'), text: '\x10' }],
    ['A> ^Y ^Y', { kind: 'type', terminal: on('A'), text: '^Y ^Y\r' }],
    [
      'expect B.opa0 Quorum  lost> #1',
      { kind: 'expect', terminal: on('B', 'OPA0'), text: 'Quorum  lost> #1' },
    ],
    ['absent\tC\tné', { kind: 'absent', terminal: on('C'), text: 'né' }],
    ['wait 0.25', { kind: 'wait', ms: 250 }],
    ['KILL a', { kind: 'kill', node: 'A' }],
    ['shutdown A remove_node', { kind: 'shutdown', node: 'A', removeNode: true }],
    ['sysgen * votes 0', { kind: 'sysgen', target: '*', overrides: { VOTES: 0 } }],
    ['partition A|B C', { kind: 'partition', groups: [['A'], ['B', 'C']] }],
    ['cut B A', { kind: 'cut', from: 'B', to: 'A' }],
    ['path b down', { kind: 'path', path: 1, isUp: false }],
    ['drop 12.5%', { kind: 'drop', percent: 12.5 }],
    ['jitter 20', { kind: 'jitter', ms: 20 }],
  ])('reads %j', (line, step) => expect(stepOf(line)).toEqual(step));

  it.each([
    ['explode A', 'unknown step "explode"'],
    ['constructor', 'unknown step "constructor"'],
    ['kill D', 'there is no node D; the nodes are A, B, C'],
    ['expect D.2 x', 'there is no node D'],
    ['kill D\nboot D', 'D is used before its first boot'],
    ['kill A B', 'expected: kill NODE'],
    ['boot EPSILON', 'node name "EPSILON" must be 1 to 6'],
    ['boot D D', 'node D is named twice'],
    ['boot D E F G H I J K L M N O P Q', 'a cluster has at most 16 nodes'],
    ['A.0> x', 'terminal "A.0" must be'],
    ['expect A', 'expected: expect TERMINAL text'],
    ['wait -1', 'SECONDS must be a number from 0 to 86400, not "-1"'],
    ['drop 101', 'PERCENT must be a number from 0 to 100'],
    ['partition A B', 'expected: partition NODE... | NODE...'],
    ['partition A | B A', 'node A is named twice'],
    ['path C down', 'expected: path A|B down|up'],
    ['sysgen A COLOUR 1', 'there is no SYSGEN parameter COLOUR'],
    ['sysgen A VOTES many', 'VOTES must be a whole number'],
    [`A> ${'x'.repeat(5000)}`, 'a step may be at most 4096'],
  ])('refuses mistake %#, with its line', (line, message) => {
    expect(() => stepOf(`\n# comment\n${line}`)).toThrow(`s:4: ${message}`);
  });

  it('may be saved on Windows', () => {
    const text = 'boot A\n\nA> né\nexpect A né';
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    for (const bytes of [Buffer.from(windows), Buffer.from(windows, 'utf16le')]) {
      expect(stepsOf(bytes)).toEqual(stepsOf(Buffer.from(text)));
    }
  });

  it('gives steps or a message, whatever it holds', () => {
    const word = fc.oneof(
      fc.constantFrom(
        'boot',
        'cut',
        'sysgen',
        'partition',
        'path',
        'expect',
        'A',
        'A>',
        '|',
        '*',
        '1',
        '\n',
      ),
      fc.string(),
    );
    const check = (words: string[]) => {
      try {
        expect(stepsOf(Buffer.from(`boot A\n${words.join(' ')}`))[0].kind).toBe('boot');
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect((error as Error).message).toMatch(/^s:\d+: (?!Cannot read)/);
      }
    };
    fc.assert(fc.property(fc.array(word, { maxLength: 5 }), check), { seed: 1, numRuns: 1000 });
  });
});
