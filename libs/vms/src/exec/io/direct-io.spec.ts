import { CRB, DDT, DYN, IDB, VEC } from '../../defs';
import { idbOf } from './controllers';
import { IoNode } from './testing/io-node';

const node = new IoNode();
const request = (func: string, buffer: string, size: number, service = 'QIO'): string =>
  `$${service}_S CHAN=CHAN,FUNC=#IO$_${func},IOSB=IOSB,P1=${buffer},P2=#${size},P3=#7`;

describe('the I/O database', () => {
  test("each unit's CRB leads through the IDB back to it, and its DDT is its controller's", () => {
    const { devices, memory } = node.exec;
    for (const ucb of devices.units().filter(({ unit }) => unit === 0)) {
      const idb = idbOf(ucb);
      expect([CRB.at(memory, ucb.crb).type, idb.type]).toEqual([DYN.CRB, DYN.IDB]);
      expect(memory.readLong(idb.address + IDB.offset.units)).toBe(ucb.address);
      expect(ucb.ddt).toBe(devices.controllerOf(ucb).ddt);
    }
    const printer = devices.find('_LPA0');
    const vector = VEC.at(memory, printer.crb + CRB.offset.vector);
    expect(vector.serviceRoutine).toBe(node.exec.symbol('LP$INT'));
    expect(DDT.at(memory, printer.ddt).startIo).toBe(node.exec.symbol('IOC$STARTIO'));
    expect(devices.find('_DUA0').mediaId).toBe(0x25641051);
  });

  test('$QIO refuses a function that has been struck from the decision table', () => {
    expect(
      new IoNode().run(`$DDTDEF
        ASSIGN NL
        $CMKRNL_S STRIKE
        PUT text
        STATUS
        DONE
        .ENTRY STRIKE,^M<R2>
        MOVZWL CHAN,R0
        JSB G^IOC$VERIFYCHAN
        MOVL CCB$L_UCB(R1),R1
        MOVL UCB$L_DDT(R1),R1
        BBCC #IO$_WRITEVBLK,@DDT$L_FDT(R1),10$
10$:    RET`),
    ).toEqual(['ILLIOFUNC']);
  });
});

describe('direct I/O', () => {
  test('locks its pages until the last request that has them is posted', () => {
    expect(
      node.run(`$PHDDEF
        .MACRO LOCKED
        MOVL G^CTL$GL_PHD,R2
        MOVZWL PHD$W_WSDYN(R2),R2
        SUBL2 R9,R2
        .ENDM
        ASSIGN DRA0
        $EXPREG_S #4,IOSB2
        MOVL IOSB2,R6
        CLRL R9
        LOCKED
        MOVL R2,R9
        ${request('READLBLK', '(R6)', 1024)}
        ${request('READLBLK', '513(R6)', 1024)}
        $PURGWS_S IOSB2
        LOCKED
        MOVL R2,R7
        SLEEP 20
        LOCKED
        SAY <!UL then !UL>,R7,R2
        DONE`),
    ).toEqual(['4 then 0']);
    expect(node.exec.devices.find('_DRA0').queueLength).toBe(0);
  });

  test('$DELTVA waits for the transfer, and pages that are replaced end it', () => {
    expect(
      node.run(`ASSIGN DRA0
        .IRP SERVICE,<CRETVA,DELTVA>
        $EXPREG_S #1,IOSB2
        ${request('READLBLK', '@IOSB2', 512)}
        $'SERVICE'_S IOSB2
        $SYNCH_S #0,IOSB
        OUTCOME
        .ENDR
        DONE`),
    ).toEqual(['ACCVIO', 'NORMAL']);
  });

  test('a buffer must fit in the working set', () => {
    const small = new IoNode();
    small.command('SET WORKING_SET/LIMIT=100/QUOTA=100/NOADJUST');
    expect(
      small.run(`ASSIGN DRA0
        $EXPREG_S #127,IOSB2
        ${request('READLBLK', '@IOSB2', 127 * 512, 'QIOW')}
        STATUS
        ${request('READLBLK', '@IOSB2', 40 * 512, 'QIOW')}
        OUTCOME
        DONE`),
    ).toEqual(['INSFWSL', 'NORMAL']);
  });
});
