import { bytesOf, textOf } from '../../defs';
import type { Terminal } from '../../host';
import { IoNode } from '../io/testing/io-node';
import { broadcast } from './broadcast';

const [UP, DOWN, RIGHT, LEFT] = [...'ABCD'].map((letter) => `\x1b[${letter}`);
const DEL = '\x7f';
const ctrl = (letter: string): string => String.fromCharCode(letter.charCodeAt(0) - 64);

/** A terminal with echo, and a screen that obeys what it is sent. */
class Seat {
  readonly line: Terminal;
  private sent = '';

  constructor(
    readonly node = new IoNode(),
    readonly username = 'SYSTEM',
  ) {
    const onOutput = (bytes: Uint8Array): void => void (this.sent += textOf(bytes));
    this.line = node.cluster.openTerminal('ALPHA', { username, onOutput })!;
    node.cluster.runUntil(() => this.line.wantsInput);
  }

  get screen(): string[] {
    const lines: string[][] = [[]];
    let column = 0;
    const text = Buffer.from(this.sent, 'latin1').toString().replaceAll('\x1b[K', '\0');
    for (const character of text) {
      if (character === '\n') lines.push([]);
      else if (character === '\r') column = 0;
      else if (character === '\b') column--;
      else if (character === '\0') lines.at(-1)!.length = column;
      else lines.at(-1)![column++] = character;
    }
    return lines.map((line) => line.join('').trimEnd());
  }

  /** Each argument arrives at one time. Gives the screen from the line that the cursor was on. */
  press(...bursts: string[]): string[] {
    const start = this.screen.length - 1;
    for (const keys of bursts) {
      this.line.type(Buffer.from(keys));
      this.node.cluster.run(100);
    }
    return this.screen.slice(start);
  }

  wait(ms: number): string[] {
    const start = this.screen.length - 1;
    this.node.cluster.run(ms);
    return this.screen.slice(start);
  }

  /** Starts a program with a channel to its terminal, and gives what it shows at first. */
  run(program: string): string[] {
    this.node.install('TEST', `ASSIGN TT\n${program}\nDONE`, this.username);
    return this.press('RUN TEST\r').slice(1);
  }
}

describe('line editing', () => {
  let seat: Seat;
  beforeAll(() => {
    seat = new Seat();
    seat.run('10$: GET\nBRW 10$');
  });

  test.each([
    ['Delete', [`abc${DEL}${DEL}x`], 'ax'],
    ['Delete at the start', [`${DEL}a`], 'a'],
    ['overstriking', [`abcd${LEFT}${LEFT}${LEFT}XY`], 'aXYd'],
    ['Ctrl/A and inserting', [`abcd${LEFT}${LEFT}${ctrl('A')}XY`], 'abXYcd'],
    ['Ctrl/H and Ctrl/E', [`abc${ctrl('H')}X${ctrl('E')}Y`], 'XbcY'],
    ['Ctrl/D, Ctrl/F and the right key', [`abc${ctrl('D').repeat(5)}${ctrl('F')}${RIGHT}X`], 'abX'],
    ['Ctrl/J', ['one two  ', ctrl('J'), 'x'], 'one x'],
    ['Ctrl/U', [`abcd${LEFT}${ctrl('U')}`], 'd'],
    ['Ctrl/X', [`abcd${ctrl('X')}e`], 'e'],
    ['Delete in the middle', [`abcd${LEFT}${DEL}`], 'abd'],
    ['UTF-8', [`né€z${LEFT}${LEFT}${DEL}ü`], 'nüz'],
    ['a key in pieces', ['ab\x1b', 'O', 'DX'], 'aX'],
    ['keys that mean nothing', [`a\x1b[15~${ctrl('G')}b\x1b`], 'ab'],
  ])('%s', (_, bursts, line) => {
    expect(seat.press(...bursts, '\r')).toEqual([line, 'NORMAL', `[${line}]`, '']);
  });

  test('the up key recalls the last line, and Ctrl/R shows the line again', () => {
    seat.press('first\r');
    expect(seat.press(`other${UP}!${ctrl('R')}\r`)).toEqual([
      'first!',
      'first!',
      'NORMAL',
      '[first!]',
      '',
    ]);
  });

  test('pasted lines may end in LF or CR LF', () => {
    const shown = seat.press('a\nb\r\nc\r');
    expect(shown.filter((line) => line.startsWith('['))).toEqual(['[a]', '[b]', '[c]']);
  });
});

describe('reads', () => {
  test('type-ahead is shown only when read, and may be counted or purged', () => {
    const seat = new Seat();
    seat.run(`SLEEP 500
        $QIOW_S CHAN=CHAN,FUNC=#IO$_SENSEMODE!IO$M_TYPEAHDCNT,P1=BUFFER
        SAY <!UW waiting>,BUFFER
        GET IO$_READVBLK!IO$M_CVTLOW
        GET IO$_READVBLK!IO$M_PURGE!IO$M_TIMED`);
    expect(seat.press('one\rtwo\r')).toEqual(['']);
    expect(seat.wait(600)).toEqual(['8 waiting', 'ONE', 'NORMAL', '[ONE]', 'TIMEOUT', '[]', '$']);
  });

  test('a timed read ends with what was typed, timed from the last key', () => {
    const seat = new Seat();
    seat.run('GET IO$_READVBLK!IO$M_TIMED!IO$M_NOECHO,P3=#2');
    seat.wait(1500);
    seat.press('ab');
    expect(seat.wait(1850)).toEqual(['']);
    expect(seat.wait(1200)).toEqual(['TIMEOUT', '[ab]', '$']);
  });

  test('terminator sets, short and long, and escape sequences', () => {
    const seat = new Seat();
    seat.run(`MOVAQ SHORT,R2
        GET IO$_READVBLK!IO$M_NOECHO,P4=R2
        MOVAQ LONG,R2
        GET IO$_READVBLK!IO$M_NOECHO,P4=R2
        GET IO$_READVBLK!IO$M_NOECHO!IO$M_ESCAPE
        MOVZWL IOSB+6,R2
        SAY <!UL bytes>,R2
        GET IO$_READVBLK!IO$M_NOECHO,SIZE=2
        DONE
SHORT:  .LONG 0,1@9
LONG:   .LONG 8
        .ADDRESS MASK
MASK:   .LONG 0,1@<^A/,/-32>`);
    expect(seat.press('a\tb,c\x1b[15~de').filter((line) => line !== 'NORMAL')).toEqual([
      ...['[a]', '[b]', '[c]', '5 bytes', '[de]', '$'],
    ]);
  });

  test('what is read unseen cannot be recalled', () => {
    const seat = new Seat();
    seat.run('GET\nGET IO$_READVBLK!IO$M_NOECHO\nGET');
    expect(seat.press('seen\r', 'secret\r', `${UP}\r`).slice(-3)).toEqual([
      'NORMAL',
      '[seen]',
      '$',
    ]);
  });

  test('a flood of input is all read, in order', () => {
    const seat = new Seat();
    const lines = Array.from({ length: 400 }, (_, index) => `line ${index}`);
    seat.run('SLEEP 300\n10$: GET\nBRW 10$');
    seat.press(lines.map((line) => `${line}\r`).join(''));
    const read = seat.wait(3000).filter((line) => line.startsWith('['));
    expect(read).toEqual(lines.map((line) => `[${line}]`));
  });
});

describe('keys that act at once', () => {
  const COUNT = 'CLRL R2\n10$: SAY !UL,R2\nSLEEP 100\nINCL R2\nBRW 10$';

  test('Ctrl/S holds output and its writer, and Ctrl/Q loses nothing, even behind a full buffer', () => {
    const seat = new Seat();
    seat.run(COUNT);
    const last = Number(seat.screen.at(-2));
    seat.press(ctrl('S'), 'x'.repeat(2000));
    expect(seat.wait(1000)).toEqual(['']);
    expect(seat.press(ctrl('Q'))[0]).toBe(`${last + 1}`);
  });

  test('Ctrl/O discards output while the program runs on', () => {
    const seat = new Seat();
    seat.run(COUNT);
    expect([...seat.press(ctrl('O')), ...seat.wait(1000)]).toEqual(['*OUTPUT OFF*', '', '']);
    const [notice, number] = seat.press(ctrl('O'), '');
    expect([notice, Number(number) > 10]).toEqual(['*OUTPUT ON*', true]);
  });

  test('Ctrl/C goes once to a program that asked, and then is as Ctrl/Y', () => {
    const seat = new Seat();
    seat.run(`$QIOW_S CHAN=CHAN,FUNC=#IO$_SETMODE!IO$M_CTRLCAST,P1=TOLD,P2=#7
        GET
        $HIBER_S
        .ENTRY TOLD,0
        SAY <AST !UL>,4(AP)`);
    expect(seat.press(ctrl('C'))).toEqual(['*CANCEL*', 'AST 7', 'CONTROLC', '[]', '']);
    expect(seat.press(ctrl('C'))).toEqual(['*INTERRUPT*', '$']);
  });

  test('an out-of-band AST comes for every press, with the key', () => {
    const seat = new Seat();
    seat.run(`MOVAQ MASK,R2
        $QIOW_S CHAN=CHAN,FUNC=#IO$_SETMODE!IO$M_OUTBAND,P1=TOLD,P2=R2
        $HIBER_S
MASK:   .LONG 0,<1@7>!<1@23>
        .ENTRY TOLD,0
        SAY <key !UL>,4(AP)`);
    expect(seat.press(ctrl('G'), ctrl('W'), ctrl('G'))).toEqual(['key 7', 'key 23', 'key 7', '']);
  });

  test('Ctrl/T tells what is running, once SET CONTROL has enabled it', () => {
    const seat = new Seat();
    expect(seat.press(ctrl('T'))).toEqual(['$']);
    seat.press('SET CONTROL=T\r');
    expect(seat.press('DIR', ctrl('T'), ctrl('U'))[1]).toMatch(
      /^ALPHA::\S+ \d\d:\d\d:\d\d +\(DCL\) +CPU=/,
    );
    seat.run('10$: BRB 10$');
    expect(seat.press(ctrl('T'))[0]).toMatch(
      / TEST +CPU=00:00:00.\d\d PF=\d+ IO=\d+ MEM=[1-9]\d*$/,
    );
  });
});

describe('broadcasts', () => {
  test('break into a read, which is shown again with its cursor where it was', () => {
    const seat = new Seat();
    seat.press(`SHOW TXME${LEFT.repeat(3)}`);
    expect(broadcast(seat.node.exec, { terminal: seat.line.name }, 'news').sent).toBe(1);
    seat.press('I');
    expect(seat.screen.slice(-3)).toEqual(['$ SHOW TXME', 'news', '$ SHOW TIME']);
  });

  test('$BRKTHRU counts who took it and who refused, and needs OPER for others', () => {
    const node = new IoNode();
    const [willing, unwilling] = [new Seat(node, 'STUDENT'), new Seat(node, 'STUDENT')];
    unwilling.press('SET TERMINAL/NOBROADCAST\r');
    const send = (user: string): string => `$BRKDEF
        STRING R2,hello
        STRING R3,${user}
        $BRKTHRUW_S MSGBUF=(R2),SENDTO=(R3),SNDTYP=#BRK$C_USERNAME,IOSB=IOSB
        CHECK
        SAY <!UW sent, !UW refused>,IOSB+2,IOSB+6
        RET`;
    expect(node.run(send('STUDENT'))).toEqual(['1 sent, 1 refused']);
    expect([willing.screen.at(-2), unwilling.screen.includes('hello')]).toEqual(['hello', false]);
    expect(willing.run(send('SYSTEM'))[0]).toMatch(/^%SYSTEM-F-NOOPER/);
  });

  test('a mailbox that came with the channel hears of input that nobody asked for', () => {
    const seat = new Seat();
    seat.run(`STRING R2,BOX
        $CREMBX_S CHAN=CHAN2,LOGNAM=(R2)
        STRING R3,TT
        $ASSIGN_S (R3),CHAN,,(R2)
        $QIOW_S CHAN=CHAN2,FUNC=#IO$_READVBLK,P1=BUFFER,P2=#80
        MOVAB BUFFER+4,R2
        SAY <type !UW from !AC!UW>,BUFFER,R2,BUFFER+2`);
    expect(seat.press('x')).toEqual(['type 1 from TTA1', '$ x']);
  });
});

describe('DCL', () => {
  test('the cursor keys and RECALL bring commands back', () => {
    const seat = new Seat();
    seat.press('A = 1\r', 'WRITE SYS$OUTPUT A\r', 'A = 22\r');
    expect(seat.press(UP, UP, UP, DOWN, '\r')).toEqual(['$ WRITE SYS$OUTPUT A', '22', '$']);
    expect(seat.press('RECALL A\r', '3\r', 'RECALL/ALL\r').slice(1, 5)).toEqual([
      ...['$ A = 223', '$ RECALL/ALL', ' 1 A = 223', ' 2 WRITE SYS$OUTPUT A'],
    ]);
    expect(seat.press('RECALL/ERASE\r', 'RECALL\r')[2]).toMatch(/^%DCL-W-CMDNOTFND/);
  });

  test('SET TERMINAL changes what the driver does, until logout', () => {
    const seat = new Seat();
    seat.press('SET TERMINAL/INSERT/UPPERCASE/WRAP/WIDTH=10\r');
    expect(seat.press(`write sys$output "0123456789c"${LEFT}${LEFT}ab\r`).slice(1)).toEqual([
      ...['0123456789', 'ABC', '$'],
    ]);
    expect(seat.press('SET TERMINAL/WIDTH=132/PAGE=50\r', 'SHOW TERMINAL\r').join('\n')).toMatch(
      /_TTA1: +Device_Type: VT100[^]*Width: 132 +Page: 50[^]*Uppercase[^]*Insert editing/,
    );
    seat.press('LOGOUT\r');
    expect(seat.node.command('WRITE SYS$OUTPUT F$GETDVI("TTA1", "TT_INSERT")')).toEqual(['FALSE']);
  });

  test('a hang-up with output held and reads waiting gives back all pool', () => {
    const node = new IoNode();
    const use = (): number => {
      const seat = new Seat(node);
      seat.run(`$QIO_S CHAN=CHAN,FUNC=#IO$_READVBLK,P1=BUFFER,P2=#9,ASTADR=MAIN
        $QIO_S CHAN=CHAN,FUNC=#IO$_SETMODE!IO$M_CTRLCAST,P1=MAIN
10$:    SAY more
        SLEEP 20
        BRW 10$`);
      seat.line.type(bytesOf(ctrl('S')));
      seat.wait(100);
      seat.line.close();
      seat.wait(100);
      return node.exec.pool.countUsedBytes();
    };
    expect(use()).toBe(use());
    expect(node.exec.processes.all().filter(({ terminal }) => terminal !== '')).toHaveLength(1);
  });
});
