import { CONTROL_P, MachineRoom } from '../../boot/testing/machine-room';
import { Rig, THREE } from '../../cnxman/testing/rig';
import { hex } from '../../defs';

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

describe('on a halted node', () => {
  const room = new MachineRoom().boot();
  room.type(CONTROL_P, 'HALT');
  const exec = room.cluster.node('ALPHA').executive!;
  const site = exec.symbol('EXE$GL_SITESPEC') >>> 0;

  it('reaches the same bytes by virtual and by physical address', () => {
    const physical = hex(exec.memory.physicalAddress(site));
    room.type(`D/V ${hex(site)} 12345678`, 'D/B * AB');
    expect(exec.memory.readLong(site)).toBe(0x123456ab);
    expect(room.ask(`E/P/W/N:1 ${physical}`)).toMatch(RegExp(`P ${physical} 56AB\n\tP \\w+ 1234`));
    expect(room.ask('E/L -')).toBe(`\tP ${physical} 123456AB`);
  });

  it.each([
    ['E R3', /G 00000003 \w{8}/],
    ['E/G F', /G 0000000F 8000\w{4}/],
    ['E/G 10', /\?THE GENERAL REGISTERS ARE 0 TO F/],
    ['E/V 0', /\?NO VALID PAGE AT 00000000/],
    ['E/P FFFFFFFF', /\?NO MEMORY AT FFFFFFFF/],
    ['E/P/N:FFFFFF 0', /\?\/NEXT MAY BE AT MOST/],
    ['D/P/B 0 100', /\?VALUE TOO LARGE/],
    ['E/Q 0', /\?\/Q IS NOT A QUALIFIER/],
    ['N X', /\?'X' IS NOT A HEXADECIMAL NUMBER/],
    ['B DMA0', /\?THE ONLY BOOT DEVICE IS DUA0/],
    ['@NONE', /\?FILE NONE NOT FOUND/],
    ['LOAD VMB.EXE', /\?INITIALIZE FIRST/],
    ['TYPE CRASH.CMD', /DEPOSIT PSL 1F0000/],
    ['SHOW', /VAX-11\/780, SID 01000001, 16384 PAGES\n\tCPU HALTED, KEY LOCAL, RESTART ON/],
  ])('answers %s', (line, answer) => expect(room.ask(line)).toMatch(answer));

  it("runs the operator's own program on a bare machine", () => {
    // INCL R1 twice, and HALT.
    room.type('INIT', 'D/P/L 400 51D651D6', 'D R1 5');
    expect(room.type('START 400')).toContain('?HALT INST EXECUTED\n\tHALTED AT 00000405');
    expect(room.ask('E R1')).toBe('\tG 00000001 00000007');
  });
});

test.each([
  [780, ['@CRASH']],
  [730, ['@CRASH']],
  [
    750,
    [
      'E P',
      'E/G F',
      ...[0, 1, 2, 3, 4].map((n) => `E/I ${n}`),
      'D/G F FFFFFFFF',
      'D P 001F0000',
      'C',
    ],
  ],
])("the workbook's forced crash works on a %d, whatever it is running", (MODEL, lines) => {
  const room = new MachineRoom(['ALPHA'], { MODEL }).boot();
  room.save(['SYSTEM', 'SPIN.COM'], '$ again: goto again');
  room.logIn().type('@SPIN');
  room.wait(20);
  const printed = room.type(CONTROL_P, ...lines);
  expect(printed).toMatch(/FATAL BUG CHECK.*INVEXCEPTN[^]*CURRENT PROCESS = SYSTEM/);
  expect(printed).not.toMatch(/^\?/m);
  expect(room.wait(2000)).toContain('VAX/VMS Version');
});

test('a 750 halts at Ctrl/P, and has no command files', () => {
  const room = new MachineRoom(['ALPHA'], { MODEL: 750 }).boot();
  expect(room.type(CONTROL_P, '@CRASH')).toMatch(/HALTED AT[^]*\?THE 750 HAS NO COMMAND FILES/);
});

test('the key decides who hears the keyboard', () => {
  const room = new MachineRoom().boot();
  room.fault('switch ALPHA KEY REMOTE');
  expect(room.type(CONTROL_P, '')).toBe('');
  room.fault('switch ALPHA KEY SECURE');
  expect(room.type(CONTROL_P, '')).toMatch(/^(?![^]*>>>)[^]*Username/);
  room.fault('switch ALPHA KEY OFF');
  expect([room.state(), room.type(CONTROL_P)]).toEqual(['halted', '']);
  room.fault('switch ALPHA KEY LOCAL');
  expect(room.wait(1000)).toContain('VAX/VMS Version');
  expect(() => room.fault('switch ALPHA KEY SIDEWAYS')).toThrow('LOCAL_DISABLE');
});

test.each([
  ['ON', /FATAL BUG CHECK.*HALT/],
  ['OFF', /\?HALT INST EXECUTED\n\tHALTED AT 8\w+\n>>> $/],
])('with auto-restart %s, a HALT in kernel mode gives %s', (position, printed) => {
  const room = new MachineRoom().boot();
  const zeros = hex(room.cluster.node('ALPHA').executive!.symbol('EXE$GL_SITESPEC') >>> 0);
  expect(room.type(CONTROL_P, `SET RESTART ${position}`, 'H', `START ${zeros}`)).toMatch(printed);
});
