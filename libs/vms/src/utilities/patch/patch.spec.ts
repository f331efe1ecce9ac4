import { gunzipSync } from 'node:zlib';
import { Desk, stationWith } from '../../debuggers/testing/desk';
import { PROGRAMS } from '../../debuggers/testing/programs';

/** SUM.EXE, with INCL TOTAL inserted in its loop as ECO level 7. */
const FROZEN_IMAGE = `
  H4sIAAAAAAACA+1Wz2vUQBT+ppt0l22bbt02FIueCuLBki2KoAcdTWwDSbMks2AVKR4EDwUPinhbz+J/0EOvHvwD2mZb6l2o
  B/Eixf4BxfWgKC6bOG8S6q548OSh3Q/C5Hu/8t4LM2/ew4KN23gFwJq3LjEGpDmkCAz9ePgpaULrl+n52mtbiBo+/gHM6ucH
  T2Zn3j5uQbcuXrB6dNf/8PsiP1YZ/nvMisyEcnkhn6Gc0/qc8sp5IddTKaOYxGF6DS+B7u/qTwbUP0jSXdnfp/ef6TCYKVu1
  +GB19REGOP7Q8K4Q1n6wDN/Cr832926adtg6PifNN6z9UbK63CW7r7X2nnzXBj07TtgPP+z97HRY+3SSprWkO+jIyUK5dTSu
  xzfUuNRsLviMlBGXu127GdjOPI3JHcX1SPBQlHdwTpICt+3RLTVNdc/1XVGJSxREF4HgHp0V4/GwRlFveXyBKV7UiUfuHUcN
  57hcJIeQCzfIHIwRMljivqOmdTxtkMGi43nBmDIwdcrLC4I65W7E5gSlEvFlZOqzpLaDJYf4mTVVoWk3uHXlbrQcCce/J8ud
  83l4tXZ5E0PZHYCKGFMdMICijKMkFUDeMiaU5BRQAqrqolPdxHnym1IyU8nYdrGV30DinlZlOR61i+jUFuh4NTz3xmy9IVaC
  hpAL2/7///8X6O2SLgAKAAA=`;

const station = stationWith({ 'SUM.MAR': PROGRAMS['SUM.MAR'] });
const desk = Desk.loggedIn(station.cluster);

function patching(name: string): Desk {
  desk.command(`COPY SUM.EXE ${name}.EXE`);
  desk.command(`PATCH ${name}`);
  return desk;
}

/** SUM's status is one more than its total. */
function totalOf(name: string): number {
  desk.command(`RUN/NODEBUG ${name}`);
  return Number(desk.command('WRITE SYS$OUTPUT F$INTEGER($STATUS)')) - 1;
}

test('what fits is changed in place, and only UPDATE writes it', () => {
  patching('A').expect(String.raw`
    PATCH>EXAMINE/INSTRUCTION START+2:LOOP
    SUM\START+2:  MOVL    #03,R2
    SUM\LOOP:  PUSHL   R2
    PATCH>REPLACE/INSTRUCTION START+2='MOVL #LIMIT,R2'
    NEW>  'MOVL #4,R2'
    NEW>  EXIT
    old:    SUM\START+2:  MOVL    #03,R2
    new:    SUM\START+2:  MOVL    #04,R2
    PATCH>DEPOSIT/ASCII HELLO+8='Ye'
    old:    SUM\HELLO+8:  'He'
    new:    SUM\HELLO+8:  'Ye'
    PATCH>REPLACE TOTAL=1 2
    %PATCH-E-DIFVAL, memory contains different value than specified: SUM\TOTAL:  00000000
    PATCH>REPLACE
    LOC>  TOTAL
    OLD>  0
    OLD>  EXIT
    NEW>  10
    NEW>  EXIT
    old:    SUM\TOTAL:  00000000
    new:    SUM\TOTAL:  00000010
    PATCH>DEPOSIT 5000=1
    %PATCH-E-NOACCESSR, no read access to address 00005000
    PATCH>UPDATE
    %PATCH-I-WRTFIL, updating image file DUA0:[SYSTEM]A.EXE;2
    PATCH>DELETE/INSTRUCTION LOOP='PUSHL R2'
    old:    SUM\LOOP:  PUSHL   R2
    new:    SUM\LOOP:  NOP
    new:    SUM\LOOP+1:  NOP
    PATCH>EXIT
    %PATCH-I-NOTSAVED, the changes since the last UPDATE were not written
    $ RUN/NODEBUG A
    Yello`);
  expect([totalOf('A'), totalOf('A.EXE;1')]).toEqual([0x10 + 10, 6]);
  expect(desk.command('TYPE A.JNL')).toMatch(/PATCH>REPLACE\nLOC> {2}TOTAL\n[^]*WRTFIL/);
});

test('what does not fit goes to the patch area, with the instructions that the branch covers', () => {
  patching('B').expect(String.raw`
    PATCH>INSERT LOOP='PUSHL R2'
    NEW>  'MOVL #2,R0'
    NEW>  'MORE: INCL TOTAL'
    NEW>  'SOBGTR R0,MORE'
    NEW>  EXIT
    old:    SUM\LOOP:  PUSHL   R2
    old:    SUM\LOOP+2:  CALLS   #01,SUM\ADD
    new:    SUM\LOOP:  BRW     PAA
    ${[3, 4, 5, 6, 7, 8].map((offset) => `new:    SUM\\LOOP+${offset}:  NOP`).join('\n    ')}
    new:    PAA:  PUSHL   R2
    new:    00000602:  MOVL    #02,R0
    new:    MORE:  INCL    SUM\TOTAL
    new:    00000609:  SOBGTR  R0,MORE
    new:    0000060C:  CALLS   #01,SUM\ADD
    new:    00000613:  BRW     SUM\LOOP+9
    PATCH>UPDATE
    %PATCH-I-WRTFIL, updating image file DUA0:[SYSTEM]B.EXE;2
    PATCH>EXIT`);
  expect(totalOf('B')).toBe(12);

  // A later session carries on where the area is free, and a branch that is moved still reaches.
  desk.command('PATCH B');
  expect(desk.command('SHOW PATCH_AREA')).toMatch(/address: +00000616/);
  desk.command("INSERT LOOP+9='SOBGTR R2,LOOP' 'ADDL2 #^D100,TOTAL'");
  expect(desk.command("INSERT DONE+8='RET' 'NOP'")).toMatch(/CANTMOVE.*label at 00000427/);
  desk.send('UPDATE\rEXIT\r');
  expect(totalOf('B')).toBe(112);
});

test('a recorded patch is applied once, in order of ECO level, and not at all after an error', () => {
  patching('C').send('CREATE FIX\rSET ECO 3\rREPLACE TOTAL=0\r20\rEXIT\rUPDATE\rEXIT\r');
  desk.command('DELETE C.EXE;2');
  expect(desk.command('@FIX')).toContain('WRTFIL');
  expect(desk.command('@FIX')).toMatch(/ECOSET, eco level 3 already set in \S+C.EXE;2\n$/);
  expect(desk.command('PATCH @FIX')).toContain('ECOSET');
  expect(totalOf('C')).toBe(0x26);

  const patches = [
    [4, 'CHECK ECO 1:3'],
    [5, 'CHECK ECO 3'],
    [6, 'CHECK NOT ECO 4'],
  ].map(([level, check]) => `SET ECO ${level}\n${check}\nDEPOSIT TOTAL\n${level}0\nEXIT\nUPDATE\n`);
  station.save('MORE.COM', `$ PATCH/UPDATE=(4,5) C\n${patches.join('')}`);
  expect(desk.command('@MORE')).toMatch(/ECONOTSET, eco level 1[^]*WRTFIL.*\n.*level 6 ignored/);
  station.save('BAD.COM', '$ PATCH C\nDEPOSIT TOTAL=0\nVERIFY FLAG=7\nUPDATE\n');
  expect(desk.command('@BAD')).not.toContain('WRTFIL');
  expect(totalOf('C')).toBe(0x56);
});

test('/ABSOLUTE edits the bytes of any file', () => {
  station.save('NOTE.TXT', 'cat\n');
  expect(desk.command('PATCH NOTE.TXT')).toMatch(/^%PATCH-F-BADIMG.*ABSOLUTE/);
  desk.command('PATCH/ABSOLUTE/NONEW_VERSION/NOJOURNAL NOTE.TXT');
  desk.expect(`
    PATCH>DEPOSIT/BYTE 0=62
    old:    00000000:  63
    new:    00000000:  62
    PATCH>DEPOSIT 2=0
    %PATCH-E-NSADDR, address 00000004 is not in the file
    PATCH>SET ECO 1
    %PATCH-E-NOTIMAGE, with /ABSOLUTE there is no patch area and no ECO level
    PATCH>UPDATE
    %PATCH-I-WRTFIL, updating image file DUA0:[SYSTEM]NOTE.TXT;1
    PATCH>EXIT
    $ TYPE NOTE.TXT
    bat`);
});

test('an image that an earlier release assembled /DEBUG and patched keeps its symbols, levels and area', () => {
  station.save('OLD.EXE', gunzipSync(Buffer.from(FROZEN_IMAGE, 'base64')));
  expect(totalOf('OLD')).toBe(9);
  expect(desk.command('ANALYZE/IMAGE OLD')).toContain('patched, with ECO levels: 7\n');
  desk.command('PATCH OLD');
  expect(desk.command('EVALUATE %LINE 14,HELLO,LIMIT')).toBe('00000407\n0000020E\n00000003\n');
  expect(desk.command('SHOW PATCH_AREA')).toMatch(/address: +00000610/);
  desk.command('EXIT');
});
