import { bytesOf, RSN, SS } from '../../defs';
import { IoNode } from '../io/testing/io-node';
import { findMailbox } from './mailboxes';
import { sendMessage } from './messages';

const NOW = 'IO$_WRITEVBLK!IO$M_NOW';
/** The first unit after the job controller's, OPCOM's and the print symbiont's. */
const UNIT = 4;
const create = (options = ''): string => `
        STRING R2,BOX
        $CREMBX_S CHAN=CHAN,LOGNAM=(R2)${options}
        CHECK`;

test('messages come out whole and in order, and a short buffer loses the rest of one', () => {
  expect(
    new IoNode().run(`${create()}
        PUT first,${NOW}
        PUT second,${NOW}
        PUT <>,IO$_WRITEOF!IO$M_NOW
        GET
        GET SIZE=3
        GET
        GET IO$_READVBLK!IO$M_NOW
        SAY <sender !UL>,IOSB+4
        DONE`),
  ).toEqual([
    ...['NORMAL', '[first]', 'BUFFEROVF', '[sec]'],
    ...['ENDOFFILE', '[]', 'ENDOFFILE', '[]', 'sender 0'],
  ]);
});

test('a write waits for its reader, and each learns the PID of the other', () => {
  const node = new IoNode();
  const writer = node.start('WRITER', `${create()}\nPUT hello\nSAY <read by !XL>,IOSB+4\nRET`);
  const [writerPid, readerPid] = [writer, node.process('SYSTEM')!].map(({ extendedPid }) =>
    extendedPid.toString(16).toUpperCase().padStart(8, '0'),
  );
  expect(node.stateOf('WRITER')).toBe('LEF');
  expect(node.run('ASSIGN BOX\nGET\nSAY <from !XL>,IOSB+4\nSLEEP 50\nRET').sort()).toEqual([
    'NORMAL',
    '[hello]',
    `from ${writerPid}`,
    `read by ${readerPid}`,
  ]);
});

test('a writer to a full mailbox waits in RWMBX until there is room', () => {
  const node = new IoNode();
  const writer = node.start(
    'WRITER',
    `${create(',MAXMSG=#8,BUFQUO=#8')}\nPUT 12345678,${NOW}\nPUT more,${NOW}\n$HIBER_S`,
  );
  expect([node.stateOf('WRITER'), writer.waitMask]).toEqual(['MWAIT', RSN.MAILBOX]);
  expect(node.run('ASSIGN BOX\nGET\nGET\nRET')).toEqual([
    'NORMAL',
    '[12345678]',
    'NORMAL',
    '[more]',
  ]);
});

test('what does not fit is refused', () => {
  expect(
    new IoNode().run(`${create(',MAXMSG=#4,BUFQUO=#6')}
        PUT large,${NOW}
        STATUS
        PUT four,${NOW}
        PUT four,${NOW}!IO$M_NORSWAIT
        STATUS
        $SETRWM_S #1
        PUT four,${NOW}
        STATUS
        $QIOW_S CHAN=CHAN,FUNC=#IO$_SENSEMODE,IOSB=IOSB
        MOVZWL IOSB+2,R2
        SAY <!UL message of !UL bytes>,R2,IOSB+4
        DONE`),
  ).toEqual(['MBTOOSML', 'MBFULL', 'MBFULL', '1 message of 4 bytes']);
});

test('attention ASTs tell once of a message with no reader, and of a reader with no message', () => {
  expect(
    new IoNode().run(`${create()}
        $QIOW_S CHAN=CHAN,FUNC=#IO$_SETMODE!IO$M_WRTATTN,P1=TOLD,P2=#1
        PUT a,${NOW}
        PUT b,${NOW}
        $QIOW_S CHAN=CHAN,FUNC=#IO$_SETMODE!IO$M_WRTATTN,P1=TOLD,P2=#2
        GET
        GET
        $QIOW_S CHAN=CHAN,FUNC=#IO$_SETMODE!IO$M_READATTN,P1=TOLD,P2=#3
        SAY reading
        $QIO_S CHAN=CHAN,FUNC=#IO$_READVBLK,P1=BUFFER,P2=#1
        RET
        .ENTRY TOLD,0
        SAY <AST !UL>,4(AP)
        RET`),
  ).toEqual(['AST 1', 'AST 2', 'NORMAL', '[a]', 'NORMAL', '[b]', 'reading', 'AST 3']);
});

test('a temporary mailbox goes with its last channel, and its name and charge with it', () => {
  const node = new IoNode();
  const before = node.resources();
  node.start('HOLDER', `${create()}\nPUT unread,${NOW}\n$HIBER_S`);
  expect(node.run(`${create()}\nGET\nPUT again,${NOW}\nRET`)).toEqual(['NORMAL', '[unread]']);
  expect(node.command('WRITE SYS$OUTPUT F$TRNLNM("BOX")')).toEqual([`MBA${UNIT}:`]);
  node.command('STOP HOLDER');
  node.cluster.run(50);
  expect(node.command('WRITE SYS$OUTPUT "[", F$TRNLNM("BOX"), "]"')).toEqual(['[]']);
  expect(node.resources()).toEqual(before);
});

test('another job that holds the last channel takes the name out of the creating job', () => {
  const node = new IoNode();
  const other = node.logIn('STUDENT');
  const before = node.resources();
  node.start('HOLDER', `${create()}\n$HIBER_S`);
  node.install('JOIN', `ASSIGN MBA${UNIT}\nGET\nRET`, 'STUDENT');
  other.type('RUN JOIN');
  node.cluster.run(100);
  node.command('STOP HOLDER');
  node.cluster.run(50);
  expect(sendMessage(node.exec, findMailbox(node.exec, UNIT)!, bytesOf('system'))).toBe(SS.NORMAL);
  expect(other.command('')).toContain('[system]');
  node.cluster.run(50);
  expect(node.resources()).toEqual(before);
});

test('a permanent mailbox keeps its messages and its protection until it is deleted', () => {
  const node = new IoNode();
  node.run(`${create(',PRMFLG=#1,PROMSK=#^XDF00')}\nPUT kept,${NOW}\nRET`);
  node.install(
    'PRY',
    `ASSIGN BOX
        PUT note,${NOW}
        STATUS
        $QIOW_S CHAN=CHAN,FUNC=#IO$_READVBLK,P1=BUFFER,P2=#9
        STATUS
        $QIOW_S CHAN=CHAN,FUNC=#IO$_SETMODE!IO$M_SETPROT
        STATUS
        $DELMBX_S CHAN
        STATUS
        $CREMBX_S #1,CHAN
        STATUS
        DONE`,
    'STUDENT',
  );
  expect(node.logIn('STUDENT').command('RUN PRY')).toBe(`\nNORMAL\n${'NOPRIV\n'.repeat(4)}`);
  expect(node.run('ASSIGN BOX\n$DELMBX_S CHAN\nGET\nRET')).toEqual(['NORMAL', '[kept]']);
  expect(findMailbox(node.exec, UNIT)).toBeUndefined();
});

test('bad arguments and a spent byte quota make no mailbox', () => {
  const node = new IoNode({ username: 'STUDENT' });
  const before = node.resources();
  expect(
    node.run(`
        $CREMBX_S CHAN=@#0
        STATUS
        $CREMBX_S CHAN=CHAN,BUFQUO=#60001
        STATUS
        STRING R2,<>
        $CREMBX_S CHAN=CHAN,LOGNAM=(R2)
        STATUS
10$:    $CREMBX_S CHAN=CHAN,BUFQUO=#50000
        STATUS
        BLBS R0,10$
        ASSIGN NL
        $DELMBX_S CHAN
        STATUS
        DONE`),
  ).toEqual(['ACCVIO', 'BADPARAM', 'IVLOGNAM', 'NORMAL', 'NORMAL', 'EXQUOTA', 'DEVNOTMBX']);
  expect(node.resources()).toEqual(before);
});

test('the end of a process is reported to its termination mailbox', () => {
  const node = new IoNode();
  node.install('CHILD', 'MOVL #SS$_WASSET,R0\nRET');
  expect(
    node.run(`${create()}
        $MSGDEF
        $ACCDEF
        STRING R2,CHILD
        $CREPRC_S IMAGE=(R2),MBXUNT=#${UNIT}
        CHECK
        $QIOW_S CHAN=CHAN,FUNC=#IO$_READVBLK,IOSB=IOSB,P1=BUFFER,P2=#100
        MOVZWL IOSB+2,R2
        SAY <type !UW, !UL bytes, status !UL>,BUFFER,R2,BUFFER+ACC$L_FINALSTS
        RET`),
  ).toEqual(['type 3, 84 bytes, status 9']);
});
