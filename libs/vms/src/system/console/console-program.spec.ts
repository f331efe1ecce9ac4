import { Rig, THREE } from '../../cnxman/testing/rig';

const CONTROL_P = '\x10';

test('a node runs on at the prompt, but is lost to the cluster once halted', () => {
  const rig = Rig.booted();
  rig.typeOnConsole('GAMMA', CONTROL_P);
  rig.run(5000);
  expect(rig.isCluster(THREE)).toBe(true);
  expect(rig.node('GAMMA').console.wantsInput).toBe(true);
  rig.typeOnConsole('GAMMA', 'halt\r');
  rig.becomes(['ALPHA', 'BETA']);
  rig.typeOnConsole('GAMMA', 'cont\r');
  rig.becomes(THREE);
  expect(rig.printed('GAMMA')).toMatch(/HALTED AT 8[0-9A-F]{7}[^]*CLUEXIT/);
});

test('processor registers can be read and written while halted, and mistakes are named', () => {
  const rig = Rig.booted(['ALPHA']);
  const answerTo = (line: string) => {
    rig.typeOnConsole('ALPHA', `${line}\r`);
    return rig.takeConsole('ALPHA').slice(1, -1).join();
  };
  rig.typeOnConsole('ALPHA', CONTROL_P);
  expect(answerTo('E/I 13')).toBe('?CPU NOT HALTED');
  answerTo('H');
  expect(answerTo('DEPOSIT/I 13 2')).toBe('');
  expect(answerTo('e/i 19\x7f3')).toBe('\tI 00000013 00000002');
  expect(answerTo('D/I 13 5')).toBe('?RESERVED OPERAND');
  expect(answerTo('E/I FFFFFFFF')).toBe('?RESERVED OPERAND');
  for (const line of ['D/I 13', 'E/I 13 2']) expect(answerTo(line)).toContain('?EXPECTED');
  expect(answerTo('XYZZY')).toContain("?'XYZZY' IS INCORRECT");
});
