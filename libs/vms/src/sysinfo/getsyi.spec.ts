import { MacroNode } from '../testing/macro-node';

const ask = (item: string, node = '0'): string => `
        $SYIDEF
        $GETSYIW_S ,,${node},ITEMS
        CHECK
        SAY !UL,VALUE
        RET
ITEMS:  ITEM 4,SYI$_${item},VALUE
        .LONG 0
VALUE:  .LONG 0
BETA:   .ASCID /BETA/`;

const SCAN = `
        $SYIDEF
10$:    $GETSYIW_S ,CSID,,ITEMS
        BLBS R0,20$
        STATUS
        MOVL #1,R0
        RET
20$:    SAY <!AD !UL>,LENGTH,#NAME,MEMBER
        BRW 10$
ITEMS:  ITEM 15,SYI$_NODENAME,NAME,LENGTH
        ITEM 4,SYI$_CLUSTER_MEMBER,MEMBER
        .LONG 0
CSID:   .LONG -1
MEMBER: .LONG 0
LENGTH: .LONG 0
NAME:   .BLKB 15`;

describe('$GETSYI', () => {
  it('gives the parameters that a node has, and knows only itself outside a cluster', () => {
    const node = new MacroNode({ parameters: { QUANTUM: 33 } });
    expect(node.run(ask('QUANTUM'))).toEqual(['33']);
    expect(node.run(ask('KFILSTCNT'))[0]).toMatch(/BADPARAM/);
    expect(node.run(ask('NODE_VOTES', 'BETA'))[0]).toMatch(/NOSUCHNODE/);
    expect(node.run(SCAN)).toEqual(['ALPHA 0', 'NOMORENODE']);
  });

  it('tells of the other members of a cluster', () => {
    const node = new MacroNode({ hasCi: true });
    node.cluster.sysgen('BETA', { VOTES: 0 });
    node.cluster.boot('BETA');
    expect(node.run(SCAN)).toEqual(['ALPHA 1', 'BETA 1', 'NOMORENODE']);
    expect([node.run(ask('CLUSTER_NODES')), node.run(ask('NODE_VOTES', 'BETA'))]).toEqual([
      ['2'],
      ['0'],
    ]);
    expect(node.run(ask('QUANTUM', 'BETA'))[0]).toMatch(/BADPARAM/);
  });
});
