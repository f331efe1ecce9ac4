import { VirtualTerminal } from '@vaxcluster/sim';
import { Trio } from '../files/testing/trio';
import { netFacility } from './facility';
import { MAX_LINKS, WINDOW_MESSAGES } from './links';

const FILES = {
  'notes.txt': 'one\ntwo\n',
  'hello.com': '$ WRITE SYS$OUTPUT "run on ", F$GETSYI("NODENAME")\n',
  'who.com': `
    $ OPEN/WRITE LINK SYS$NET
    $ WRITE LINK F$GETSYI("NODENAME"), " ", F$MODE(), " ", F$TRNLNM("SYS$REM_NODE"), F$TRNLNM("SYS$REM_ID")
  `,
  'upper.com': `
    $ OPEN/READ/WRITE LINK SYS$NET
    $ NEXT: READ/END_OF_FILE=DONE LINK LINE
    $ WRITE LINK F$EDIT(LINE, "UPCASE")
    $ GOTO NEXT
    $ DONE:
  `,
  'tell.com': '$ DEFINE SYS$OUTPUT SYS$NET\n$ SHOW SYSTEM\n',
  'shy.com': '$ EXIT\n',
  'slow.com': '$ WAIT 0:0:48\n',
  'deaf.com': '$ OPEN/READ LINK SYS$NET\n$ WAIT 1:0:0\n',
  'flood.com': `
    $ OPEN/WRITE LINK BETA::"TASK=DEAF"
    $ SENT == 0
    $ NEXT: WRITE LINK "more"
    $ SENT == SENT + 1
    $ GOTO NEXT
  `,
  'many.com': `
    $ COUNT == 0
    $ NEXT: OPEN/READ/ERROR=FULL L'COUNT' 'F$ELEMENT(COUNT .AND. 1, ",", "BETA,GAMMA")'::NOTES.TXT
    $ COUNT == COUNT + 1
    $ GOTO NEXT
    $ FULL: WRITE SYS$OUTPUT COUNT, " ", F$MESSAGE($STATUS)
    $ BACK: COUNT == COUNT - 1
    $ CLOSE L'COUNT'
    $ IF COUNT .GT. 0 THEN GOTO BACK
  `,
};

const CLIENT = String.raw`
	BRW	START
	$IODEF
TASK:	.ASCID	/BETA::"0=UPPER"/
TEXT:	.ASCII	/by qio/
CHAN:	.WORD	0
IOSB:	.QUAD	0
REPLY:	.LONG	0,BUFFER
BUFFER:	.BLKB	5000
START:
	$ASSIGN_S DEVNAM=TASK,CHAN=CHAN
	CMPL	R0,#SS$_REMOTE
	BEQL	10$
	RET
10$:	$QIOW_S	CHAN=CHAN,FUNC=#IO$_WRITEVBLK,IOSB=IOSB,P1=TEXT,P2=#6
	$QIOW_S	CHAN=CHAN,FUNC=#IO$_READVBLK,IOSB=IOSB,P1=BUFFER,P2=#80
	MOVW	IOSB+2,REPLY
	PUSHAQ	REPLY
	CALLS	#1,G^LIB$PUT_OUTPUT
	$QIOW_S	CHAN=CHAN,FUNC=#IO$_WRITEVBLK,IOSB=IOSB,P1=BUFFER,P2=#5000
	RET`;

/** Calls a task by IO$_ACCESS, and shows the types of the first two messages to its mailbox. */
const WATCHER = String.raw`
	BRW	START
	$IODEF
NET:	.ASCID	/_NET:/
BOX:	.ASCID	/BOX/
TASK:	.ASCID	/BETA::"TASK=WHO"/
CHAN:	.WORD	0
BOXCHAN: .WORD	0
IOSB:	.QUAD	0
BUFFER:	.BLKB	64
START:	$CREMBX_S CHAN=BOXCHAN,LOGNAM=BOX
	$ASSIGN_S DEVNAM=NET,CHAN=CHAN,MBXNAM=BOX
	$QIOW_S	CHAN=CHAN,FUNC=#IO$_ACCESS,IOSB=IOSB,P2=#TASK
	MOVL	#2,R6
NEXT:	$QIOW_S	CHAN=BOXCHAN,FUNC=#IO$_READVBLK,IOSB=IOSB,P1=BUFFER,P2=#64
	MOVZWL	BUFFER,R2
	SAY	<!UL>,R2
	ACBL	#1,#-1,R6,NEXT
	RET`;

/** Copies each record of REMOTE$IN to REMOTE$OUT. */
const COPIER = String.raw`
	BRW	START
	.ALIGN	LONG
INFAB:	$FAB	FNM=<REMOTE$IN>
INRAB:	$RAB	FAB=INFAB,UBF=BUFFER,USZ=80
OUTFAB:	$FAB	FNM=<REMOTE$OUT>,RAT=CR
OUTRAB:	$RAB	FAB=OUTFAB,RBF=BUFFER
BUFFER:	.BLKB	80
START:
	$OPEN	FAB=INFAB
	BLBS	R0,5$
	MOVL	INFAB+FAB$L_STV,R0
	RET
5$:	$CONNECT RAB=INRAB
	$CREATE	FAB=OUTFAB
	$CONNECT RAB=OUTRAB
10$:	$GET	RAB=INRAB
	BLBC	R0,20$
	MOVW	INRAB+RAB$W_RSZ,OUTRAB+RAB$W_RSZ
	$PUT	RAB=OUTRAB
	BRB	10$
20$:	MOVL	#1,R0
	RET`;

function newTrio(): Trio {
  const trio = new Trio(FILES);
  trio.cluster.run(100);
  return trio;
}

/** The links, units and processes that DECnet has on a node. */
function leftovers({ cluster }: Trio, node: string): string[] {
  const exec = cluster.node(node).executive!;
  return [
    ...exec
      .stateOf(netFacility)
      .links.all()
      .map(({ number }) => `link ${number}`),
    ...exec.devices
      .units()
      .map((ucb) => exec.devices.nameOf(ucb))
      .filter((name) => /^NET[1-9]/.test(name)),
    ...exec.processes
      .all()
      .map(({ name, terminal }) => `${name} ${terminal}`)
      .filter((name) => /^(FAL|NET)_| RTA/.test(name)),
  ];
}

function expectNothingLeft(trio: Trio, nodes = ['ALPHA', 'BETA', 'GAMMA']): void {
  const left = (): string[] => nodes.flatMap((node) => leftovers(trio, node));
  for (let tries = 0; tries < 100 && left().length > 0; tries++) trio.cluster.run(100);
  expect(left()).toEqual([]);
}

function press(trio: Trio, key: string): void {
  trio.terminals.ALPHA.line.type(Uint8Array.of(key.charCodeAt(0) - 64));
  trio.cluster.run(200);
}

function logInToBeta(trio: Trio): void {
  for (const line of ['SET HOST BETA', 'STUDENT', 'STUDENT']) trio.command('ALPHA', line);
}

describe('DECnet', () => {
  let trio: Trio;
  beforeAll(() => (trio = newTrio()));
  afterEach(() => expectNothingLeft(trio));

  it('has NETACP and REMACP on each node, and knows the way to the others', () => {
    expect(trio.command('BETA', 'SHOW SYSTEM')).toMatch(/NETACP +HIB[^]*REMACP +HIB/);
    expect(trio.command('BETA', 'SHOW NETWORK')).toMatch(
      /BETA +0 +0 +0[^]*ALPHA +0 +1 +1[^]*Total of 3 nodes/,
    );
  });

  it('reaches files through a FAL, with every file command, and never shows the password', () => {
    trio.expectDialogue(`
      ALPHA$ TYPE BETA::NOTES.TXT
      one
      two
      ALPHA$ COPY/LOG NOTES.TXT BETA"student student"::
      %COPY-S-COPIED, DUA0:[SYSTEM]NOTES.TXT;1 copied to BETA"student password"::DUA0:[STUDENT]NOTES.TXT;1 (1 block)
      ALPHA$ DEFINE THERE "BETA""STUDENT STUDENT""::"
      ALPHA$ APPEND NOTES.TXT THERE::NOTES.TXT
      ALPHA$ RENAME THERE::NOTES.TXT TWICE
      ALPHA$ SET PROTECTION=(W:R) THERE::TWICE.TXT
      ALPHA$ DIRECTORY/PROTECTION THERE::*.TXT

      Directory BETA"STUDENT password"::DUA0:[STUDENT]

      TWICE.TXT;1           (RWED,RWED,RE,R)

      Total of 1 file.
      ALPHA$ SEARCH THERE::TWICE.TXT two
      two
      two
      ALPHA$ DELETE THERE::*.TXT;*
      ALPHA$ WRITE SYS$OUTPUT "[", F$SEARCH("THERE::*.TXT"), "]", F$PARSE("THERE::X",,,"NODE")
      []BETA"STUDENT password"::
      ALPHA$ @GAMMA::HELLO
      run on ALPHA
      ALPHA$ TYPE 0::NOTES.TXT
      one
      two
    `);
  });

  it('says why it cannot', () => {
    trio.expectDialogue(`
      ALPHA$ TYPE BETA"STUDENT WRONG"::NOTES.TXT
      %TYPE-W-SEARCHFAIL, error searching for BETA"STUDENT password"::NOTES.TXT;
      -SYSTEM-F-INVLOGIN, login information invalid at remote node
      ALPHA$ TYPE A BETA"STUDENT SECRET"::B
      %DCL-W-MAXPARM, too many parameters - reenter command with fewer parameters
       \\BETA"STUDENT password"::B\\
      ALPHA$ TYPE DELTA::NOTES.TXT
      %TYPE-W-SEARCHFAIL, error searching for DELTA::NOTES.TXT;
      -SYSTEM-F-NOSUCHNODE, remote node is unknown
      ALPHA$ COPY NOTES.TXT BETA"STUDENT STUDENT"::[SYSTEM]
      %COPY-E-OPENOUT, error opening BETA"STUDENT password"::[SYSTEM]NOTES.TXT; as output
      -RMS-E-PRV, insufficient privilege or file protection violation
      ALPHA$ TYPE BETA::"TASK=NOBODY"
      %TYPE-W-OPENIN, error opening BETA::"TASK=NOBODY" as input
      -SYSTEM-F-NOSUCHOBJ, network object is unknown at remote node
      ALPHA$ TYPE BETA::"TASK=SHY"
      %TYPE-W-OPENIN, error opening BETA::"TASK=SHY" as input
      -SYSTEM-F-LINKEXIT, network partner exited
      ALPHA$ TYPE BETA::"TASK=SLOW"
      %TYPE-W-OPENIN, error opening BETA::"TASK=SLOW" as input
      -SYSTEM-F-TIMEOUT, device timeout
      ALPHA$ SET PROCESS/PRIVILEGES=NONETMBX
      ALPHA$ SET HOST BETA
      %SYSTEM-F-NOPRIV, no privilege for attempted operation
      ALPHA$ SET PROCESS/PRIVILEGES=NETMBX
    `);
  });

  it('keeps a remote file open, and locked, in a network process', () => {
    trio.expectDialogue(`
      ALPHA$ OPEN/WRITE OUT BETA::MADE.TXT
      ALPHA$ WRITE OUT "from afar"
      GAMMA$ OPEN/APPEND IN MADE.TXT
      %DCL-E-OPENIN, error opening DUA0:[SYSTEM]MADE.TXT; as input
      -RMS-E-FLK, file currently locked by another user
    `);
    expect(trio.command('BETA', 'SHOW SYSTEM')).toMatch(/FAL_\w{4} +LEF .* N$/m);
    expect(trio.command('BETA', 'SHOW USERS')).not.toContain('FAL_');
    expect(trio.command('ALPHA', 'CLOSE OUT')).toBe('');
    expect(trio.load('MADE.TXT')).toBe('from afar\n');
  });

  it('carries a file of many messages unchanged, though packets are lost', () => {
    const bytes = Uint8Array.from({ length: 100_000 }, (_, index) => (index * 7) % 251);
    trio.cluster.disk.write(['SYSTEM', 'big.exe'], bytes);
    trio.cluster.fault({ kind: 'drop', percent: 10 });
    expect(trio.command('ALPHA', 'COPY BETA::BIG.EXE GAMMA::SAME.EXE')).toBe('');
    trio.cluster.fault({ kind: 'heal' });
    expect(Buffer.compare(trio.cluster.disk.read(['SYSTEM', 'SAME.EXE']), bytes)).toBe(0);
  });

  it("gives a program's RMS calls remote files and tasks", () => {
    trio.install('COPIER', COPIER);
    trio.expectDialogue(`
      ALPHA$ DEFINE/USER_MODE REMOTE$IN BETA::"TASK=WHO"
      ALPHA$ DEFINE/USER_MODE REMOTE$OUT GAMMA::WHO.TXT
      ALPHA$ RUN COPIER
      ALPHA$ DEFINE/USER_MODE REMOTE$IN BETA::WHO.TXT
      ALPHA$ DEFINE/USER_MODE REMOTE$OUT SYS$OUTPUT
      ALPHA$ RUN COPIER
      BETA NETWORK ALPHA::SYSTEM
      ALPHA$ DEFINE/USER_MODE REMOTE$IN DELTA::WHO.TXT
      ALPHA$ RUN COPIER
      %SYSTEM-F-NOSUCHNODE, remote node is unknown
    `);
  });

  it('joins tasks, from DCL and by $ASSIGN and $QIO', () => {
    trio.install('CLIENT', CLIENT);
    trio.expectDialogue(`
      ALPHA$ DEFINE PARTNER BETA"""SYSTEM MANAGER"""::"""TASK=UPPER"""
      ALPHA$ OPEN/READ/WRITE LINK PARTNER
      ALPHA$ WRITE LINK "hello"
      ALPHA$ READ LINK REPLY
      ALPHA$ SHOW SYMBOL REPLY
        REPLY = "HELLO"
      ALPHA$ CLOSE LINK
      ALPHA$ RUN CLIENT
      BY QIO
      %SYSTEM-F-TOOMUCHDATA, too much optional or interrupt message data
    `);
    expect(trio.command('ALPHA', 'TYPE GAMMA::"0=TELL"')).toMatch(
      /on node GAMMA[^]*NET_\w{4} +CUR/,
    );
  });

  it('holds up a writer whose partner does not read, until Ctrl/Y', () => {
    trio.start('ALPHA', '@FLOOD');
    trio.cluster.run(2000);
    press(trio, 'Y');
    expect(trio.command('ALPHA', 'WRITE SYS$OUTPUT SENT')).toBe(`${WINDOW_MESSAGES}\n`);
    trio.command('ALPHA', 'STOP');
    trio.command('ALPHA', 'CLOSE LINK');
    const name = /NET_\w{4}/.exec(trio.command('BETA', 'SHOW SYSTEM'))![0];
    trio.command('BETA', `STOP ${name}`);
  });

  it('locks the records of a shared remote file', () => {
    trio.expectDialogue(`
      ALPHA$ OPEN/READ/WRITE/SHARE MINE BETA::NOTES.TXT
      GAMMA$ OPEN/READ/WRITE/SHARE YOURS NOTES.TXT
      ALPHA$ READ MINE LINE
      GAMMA$ READ YOURS LINE
      %RMS-E-RLK, target record currently locked by another stream
      ALPHA$ WRITE/UPDATE MINE "one"
      GAMMA$ READ YOURS LINE
      GAMMA$ CLOSE YOURS
      ALPHA$ CLOSE MINE
    `);
  });

  it.each(['FAL', 'CTERM'])('ends a link on which %s is sent nonsense', (object) => {
    trio.command('ALPHA', `OPEN/READ/WRITE LINK BETA::"${object}="`);
    trio.command('ALPHA', 'WRITE LINK "nonsense"');
    expect(trio.command('ALPHA', 'READ LINK X')).toMatch(/^%(RMS-E-EOF|SYSTEM-F-PROTOCOL),/);
    trio.command('ALPHA', 'CLOSE LINK');
  });

  it('tells a mailbox what becomes of a link', () => {
    trio.install('WATCHER', WATCHER);
    expect(trio.command('ALPHA', 'RUN WATCHER')).toBe('49\n51\n');
  });

  it('has a limit to its links', () => {
    expect(trio.command('ALPHA', '@MANY')).toBe(
      `${MAX_LINKS} %SYSTEM-E-NOLINKS, maximum network logical links exceeded\n`,
    );
  });

  it('logs in through SET HOST, and leaves what is typed after LOGOUT for the first node', () => {
    const lines = ['SET HOST BETA', 'STUDENT', 'STUDENT', 'SHOW PROCESS', 'LOGOUT', '@HELLO'];
    const shown = trio.start('ALPHA', lines.join('\r'));
    trio.awaitPrompts('ALPHA');
    expect(shown().join('\n')).toMatch(
      /Username:[^]*on node BETA[^]*RTA1:[^]*STUDENT +logged out.*\n%REM-S-END, control returned to node _ALPHA::\n[^]*run on ALPHA$/,
    );
  });

  it('passes Ctrl/Y on, and offers a way out at a second one', () => {
    logInToBeta(trio);
    const shown = trio.start('ALPHA', 'WAIT 1:0:0');
    trio.cluster.run(200);
    press(trio, 'Y');
    expect(trio.command('ALPHA', 'WRITE SYS$OUTPUT F$GETSYI("NODENAME")')).toBe('BETA\n');
    press(trio, 'Y');
    press(trio, 'Y');
    expect(shown().at(-1)).toBe('Are you repeating ^Y to abort the remote session on node BETA? ');
    expect(trio.command('ALPHA', 'YES')).toContain('%REM-S-END');
  });

  it('loses nothing of long output to a remote terminal', () => {
    const lines = Array.from({ length: 600 }, (_, index) => `line ${index}\n`).join('');
    trio.cluster.disk.write(['STUDENT', 'long.txt'], new TextEncoder().encode(lines));
    logInToBeta(trio);
    expect(trio.command('ALPHA', 'TYPE LONG.TXT')).toBe(lines);
    trio.command('ALPHA', 'LOGOUT');
  });

  it('gives back all the pool that it takes', () => {
    const usedPool = (): number[] => {
      expectNothingLeft(trio);
      trio.cluster.run(5000);
      return ['ALPHA', 'BETA'].map((node) =>
        trio.cluster.node(node).executive!.pool.countUsedBytes(),
      );
    };
    const work = (): void => {
      for (const line of ['TYPE BETA::NOTES.TXT', 'TYPE BETA::"0=NONE"'])
        trio.command('ALPHA', line);
      logInToBeta(trio);
      trio.command('ALPHA', 'LOGOUT');
    };
    work();
    const before = usedPool();
    work();
    expect(usedPool()).toEqual(before);
  });
});

describe('when a node is lost', () => {
  const LOST = '-SYSTEM-F-PATHLOST, path to network partner node lost';

  it.each(['killed', 'cut off'])('its links break, if it is %s', (how) => {
    const trio = newTrio();
    trio.command('GAMMA', 'OPEN/READ/WRITE LINK BETA::"TASK=UPPER"');
    trio.command('BETA', 'OPEN/WRITE OUT ALPHA::HALF.TXT');
    logInToBeta(trio);
    const [session, reader] = [
      trio.start('ALPHA', 'WAIT 1:0:0'),
      trio.start('GAMMA', 'READ LINK X'),
    ];
    trio.cluster.run(200);
    if (how === 'killed') trio.cluster.kill('BETA');
    else trio.cluster.fault({ kind: 'partition', groups: [['BETA'], ['ALPHA', 'GAMMA']] });
    trio.awaitPrompts('ALPHA', 'GAMMA');
    expect(session().slice(-2)).toEqual([LOST, '%REM-S-END, control returned to node _ALPHA::']);
    expect(reader()).toEqual([LOST.replace('-', '%')]);
    expect(trio.command('ALPHA', 'SET HOST BETA')).toContain('UNREACHABLE');
    trio.command('GAMMA', 'CLOSE LINK');
    expectNothingLeft(trio, ['ALPHA', 'GAMMA']);
  });

  it('a session that came from it is logged out, and it can call again once it has booted', () => {
    const trio = newTrio();
    logInToBeta(trio);
    trio.cluster.kill('ALPHA');
    expectNothingLeft(trio, ['BETA']);
    trio.cluster.boot('ALPHA');
    trio.terminals.ALPHA = new VirtualTerminal(trio.cluster, 'ALPHA');
    expect(trio.command('ALPHA', 'TYPE BETA::"0=WHO"')).toBe('BETA NETWORK ALPHA::SYSTEM\n');
  });

  it('stopping NETACP ends its links and refuses calls', () => {
    const trio = newTrio();
    trio.expectDialogue(`
      ALPHA$ OPEN/READ/WRITE LINK BETA::"TASK=UPPER"
      BETA$ STOP NETACP
      ALPHA$ READ LINK X
      %SYSTEM-F-THIRDPARTY, network logical link disconnected by a third party
      ALPHA$ CLOSE LINK
      ALPHA$ SET HOST BETA
      %SYSTEM-F-SHUT, remote node no longer accepting connects
      BETA$ SHOW NETWORK
      %SHOW-I-NONET, network unavailable
      BETA$ START/NETWORK
      ALPHA$ TYPE BETA::"0=WHO"
      BETA NETWORK ALPHA::SYSTEM
    `);
    expectNothingLeft(trio);
  });
});
