import { MacroNode } from '../../testing/macro-node';
import { auditMemory } from './testing/audit';

const PATH = ['SYSTEM', 'PAGES.DAT'];

const program = (body: string): string => `
        $SECDEF
        .MACRO OPEN HOW=$OPEN
        HOW FAB=FILE
        CHECK
        .ENDM
        .MACRO MAP OPTIONS=0,BLOCK=0,COUNT=0
        $CRMPSC_S INADR=ANY,RETADR=RANGE,FLAGS=#SEC$M_EXPREG!<OPTIONS>,GSDNAM=NAME,-
                CHAN=FILE+FAB$L_STV,VBN=#BLOCK,PAGCNT=#COUNT
        MOVL RANGE,R6
        .ENDM
        ${body}
        MOVL #1,R0
        RET
        .ALIGN LONG
FILE:   $FAB FNM=<PAGES.DAT>,FOP=<UFO,CIF>,FAC=<GET,PUT>,SHR=<GET,PUT,UPI>,ALQ=300
ANY:    .LONG 512,512
RANGE:  .QUAD 0
IOSB:   .QUAD 0
NAME:   .ASCID /PAGES/`;

describe('a section of a file', () => {
  const node = new MacroNode();
  const contents = (): Buffer => Buffer.from(node.cluster.disk.read(PATH));
  const given = (text: string): void => node.cluster.disk.write(PATH, Buffer.from(text));
  afterEach(() => {
    auditMemory(node.exec);
    expect(node.exec.devices.openFiles.size).toBe(0);
  });

  it('that is global and copy-on-reference gives each mapping its own pages, and lasts while one does', () => {
    given('abcd');
    const shown = node.run(
      program(`
        OPEN
        MAP SEC$M_GBL!SEC$M_CRF!SEC$M_WRT
        STATUS
        MOVB #^A/X/,(R6)
        $MGBLSC_S INADR=ANY,RETADR=IOSB,FLAGS=#SEC$M_EXPREG!SEC$M_WRT,GSDNAM=NAME
        SAY <!AD !AD>,#4,R6,#4,IOSB
        $DELTVA_S RANGE
        $DELTVA_S IOSB
        $MGBLSC_S INADR=ANY,FLAGS=#SEC$M_EXPREG,GSDNAM=NAME
        STATUS`),
    );
    expect(shown).toEqual(['CREATED', 'Xbcd abcd', 'NOSUCHSEC']);
    expect(contents().toString()).toBe('abcd');
  });

  it('keeps every page that a small working set has paged out, and is saved at image exit', () => {
    const small = new MacroNode({ parameters: { MPW_HILIMIT: 20, MPW_LOLIMIT: 0 } });
    small.command('SET WORKING_SET/LIMIT=60/QUOTA=60/NOADJUST');
    const shown = small.run(
      program(`
        OPEN $CREATE
        MAP SEC$M_WRT
        CHECK
        $DASSGN_S FILE+FAB$L_STV
        CLRL R2
1$:     ASHL #7,R2,R3
        ADDL3 #1,R2,(R6)[R3]
        AOBLSS #300,R2,1$
        SAY <!UL>,(R6)`),
    );
    expect(shown).toEqual(['1']);
    expect(small.exec.pagingCounters.pagesWritten).toBeGreaterThan(0);
    const saved = Buffer.from(small.cluster.disk.read(PATH));
    const numbers = Array.from({ length: 300 }, (_, page) => page + 1);
    expect(numbers.map((number) => saved.readUInt32LE((number - 1) * 512))).toEqual(numbers);
    auditMemory(small.exec);
  });

  it('is on the disk once $UPDSEC has written the pages that changed', () => {
    given('a'.repeat(512) + 'b'.repeat(512) + 'cc');
    node.start(
      'UPDATER',
      program(`
        OPEN
        MAP SEC$M_WRT,2
        MOVB (R6),513(R6)
        $UPDSECW_S INADR=RANGE,RETADR=ANY,IOSB=IOSB
        SUBL2 R6,ANY
        $UPDSECW_S INADR=RANGE
        SAY <!UL !UL !XL>,IOSB,ANY,R0
        $HIBER_S`),
    );
    expect(node.terminal.text).toContain('1 512 00000659');
    expect(contents().toString()).toBe('a'.repeat(512) + 'b'.repeat(512) + 'cb');
    node.command('STOP UPDATER');
    node.cluster.run(50);
  });

  it('leaves the file alone if it is copied on reference, and can be mapped again and again', () => {
    given('same');
    const shown = node.run(
      program(`
        OPEN
        MOVL #200,R2
1$:     MAP SEC$M_WRT!SEC$M_CRF
        CHECK
        INCB (R6)
        MOVL (R6),IOSB
        $DELTVA_S RANGE
        ACBL #1,#-1,R2,1$
        SAY <!AD>,#4,#IOSB`),
    );
    expect([...shown, contents().toString()]).toEqual(['tame', 'same']);
  });

  it('is shared if it is global, and saved by whoever is left when its creator has gone', () => {
    given('....');
    const map = 'MAP SEC$M_WRT!SEC$M_GBL\nCHECK';
    node.start('ONE', program(`OPEN\n${map}\nMOVB #^A/1/,(R6)\n$HIBER_S`));
    const shown = node.run(
      program(`${map}
        $DELPRC_S PRCNAM=OTHER
        SLEEP 100
        MOVB #^A/2/,1(R6)
        SAY <!AD>,#4,R6
        BRB DONE
OTHER:  .ASCID /ONE/
DONE:`),
    );
    expect([...shown, contents().toString()]).toEqual(['12..', '12..']);
  });

  it('cannot be written unless the file could, nor lie past its end or on another device', () => {
    given('short');
    const shown = node.run(
      program(`
        $FAB_STORE FAB=FILE,FAC=GET
        OPEN
        MAP SEC$M_WRT
        STATUS
        MAP 0,2
        STATUS
        $CREMBX_S CHAN=FILE+FAB$L_STV
        MAP
        STATUS`),
    );
    expect(shown).toEqual(['NOWRT', 'ENDOFFILE', 'NOTFILEDEV']);
  });
});
