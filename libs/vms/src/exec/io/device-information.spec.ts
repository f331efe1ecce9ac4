import { MacroNode } from '../../testing/macro-node';

test('$GETCHN and $GETDEV fill as much of an information block as there is room for', () => {
  const shown = new MacroNode().run(`
        $DIBDEF
        $CREMBX_S CHAN=CHAN,MAXMSG=#77,LOGNAM=NAME
        $GETCHN_S CHAN=CHAN,PRILEN=SIZE,PRIBUF=BUFFER
        SAY <!AC !UW !UW>,#DIB+DIB$T_DEVNAME,DIB+DIB$W_DEVBUFSIZ,SIZE
        CLRL DIB+DIB$B_DEVCLASS
        MOVW #8,BUFFER
        $GETDEV_S DEVNAM=NAME,SCDLEN=SIZE,SCDBUF=BUFFER
        STATUS
        SAY <!UW !UW>,DIB+DIB$W_DEVBUFSIZ,SIZE
        $GETCHN_S CHAN=#0
        STATUS
        MOVL #1,R0
        RET
CHAN:   .LONG 0
SIZE:   .LONG 0
NAME:   .ASCID /BOX/
BUFFER: .LONG DIB$K_LENGTH
        .ADDRESS DIB
DIB:    .BLKB DIB$K_LENGTH`);
  expect(shown).toEqual(['MBA 77 116', 'BUFFEROVF', '77 8', 'IVCHAN']);
});
