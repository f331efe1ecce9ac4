// What students are likely to hand in, each made by editing a lab's solution. A mistake must get the
// hint that fits it, and a right answer must pass although it is not ours.
import { join } from 'node:path';
import { checkLab, decodeUnicode, fileOf, findLab, type Verdict } from '.';

type Edit = [ours: string | RegExp, theirs: string];

function check(name: string, [ours, theirs]: Edit): Promise<Verdict> {
  const lab = findLab(join(__dirname, '../../../labs'), name);
  const solution = decodeUnicode(fileOf(lab, 'solution', lab.file).bytes);
  const attempt = solution.replace(ours, () => theirs);
  expect(attempt).not.toBe(solution);
  return checkLab(lab, Buffer.from(attempt));
}

const MISTAKES: [lab: string, hint: string, ...Edit][] = [
  ['conversions', 'A writer got in', /PRMODE.*/, 'NLMODE,LKSB=LKSB,FLAGS=#LCK$M_CONVERT'],
  ['directory', 'kept another node out', /NLMODE(?=.*CONVERT)/, 'CRMODE'],
  ['trees', 'as its parent', ',PARID=FILE_LKSB+4', ''],
  ['trees', 'must say that you write', 'CWMODE', 'CRMODE'],
  ['cache', 'LCK$M_VALBLK', '!LCK$M_VALBLK', ''],
  ['cache', 'all 16 bytes', 'CMPC3\t#16', 'CMPC3\t#4'],
  ['blocking', 'did not give way to the first', '$WAKE_S', ''],
  ['deadlock', 'both accounts', 'EXMODE,LKSB=LKSB,RESNAM=(R3)', 'NLMODE,LKSB=LKSB,RESNAM=(R3)'],
  ['dead-holder', 'repaired the journal again', ',VALBLK=VALUE', ''],
  ['dead-holder', 'With nothing wrong', 'BNEQ\t10$', ''],
  ['dead-master', 'A reader could not', 'ATLAS PR', 'ATLAS EX'],
  [
    'election',
    'without the W',
    /\$ENQW_S.*CROWN\n/,
    '$ENQ_S LKMODE=#5,LKSB=LKSB,RESNAM=CROWN\nMOVW #1,LKSB\n',
  ],
  ['quorum', 'when GAMMA was killed', 'GAMMA VOTES 2', 'GAMMA VOTES 3'],
  ['paused', 'still a member', 'RECNXINTERVAL 20', 'RECNXINTERVAL 40'],
  ['quorum-disk', 'both nodes name it', 'sysgen *', 'sysgen BETA'],
  ['restart', 'only when a stage is done', '$ hours:', '$ hours: set restart_value=cheques'],
  ['components', 'does not fit in a byte', 'MOVZWL\tG^', 'MOVZBL\tG^'],
  ['process', 'the address of a JIB', 'MOVL\tPCB$L_JIB(R1),R1', ''],
  ['interrupts', 'it is even', 'BLBS\tTQE$B_RQTYPE(R3),', 'TSTB TQE$B_RQTYPE(R3)\nBNEQ '],
  ['services', 'may read but not write', 'PROBEW', 'PROBER'],
  ['services', 'all four bytes', '#0,#4', '#0,#1'],
  ['debuggers', 'until UPDATE', 'UPDATE\n', ''],
  ['debuggers', 'a second time', 'SET ECO 1\n', ''],
  ['crashes', 'must still be made at IPL 8', '#IPL$_SYNCH', '#0'],
  ['crashes', 'still takes a page fault', '$LKWSET_S INADR=COPY_RANGE', 'CLRL COPY\nMOVL #1,R0'],
  ['scheduling', 'not in CEF', '$WAITFR_S EFN=#RING', '$HIBER_S'],
  ['creation', 'unit number', ',MBXUNT=UNIT', ''],
  ['pids', 'crashed the node', 'BNEQ\t10$', 'BRB 10$'],
  ['startup', 'was lost', 'USE CURRENT\n', ''],
  ['linker', 'read-only', 'PSECT_ATTR=TOTALS,WRT', ''],
  ['linker', 'has become writable', 'TOTALS,WRT', 'TOTALS,WRT\nPSECT_ATTR=CODE,WRT'],
];

const OTHER_ANSWERS: [lab: string, way: string, ...Edit][] = [
  [
    'conversions',
    'a new lock in place of a conversion',
    /\$ENQW_S.*QUECVT/,
    '$DEQ_S LKID=LKSB+4\n$ENQW_S LKMODE=#LCK$K_PRMODE,LKSB=LKSB,RESNAM=NEWS',
  ],
  ['deadlock', 'the opposite order', 'BLEQ', 'BGEQ'],
  [
    'deadlock',
    'backing off',
    /\tBLEQ[^]*RESNAM=\(R3\)/,
    `LOCK: $DEQ_S FLAGS=#LCK$M_DEQALL
     $ENQW_S LKMODE=#LCK$K_EXMODE,LKSB=LKSB,RESNAM=(R2)
     $ENQW_S LKMODE=#LCK$K_EXMODE,LKSB=LKSB,RESNAM=(R3)
     CMPW LKSB,#SS$_DEADLOCK
     BEQL LOCK`,
  ],
  ['dead-master', 'a witness on GAMMA', /BETA(?=>| ")/g, 'GAMMA'],
  ['quorum', 'no vote for BETA', /BETA VOTES 1[^]*QUORUM 3/, 'BETA VOTES 0\nsysgen * QUORUM 2'],
  [
    'crashes',
    'locking in physical memory',
    '$LKWSET_S INADR=COPY_RANGE',
    '$LCKPAG_S INADR=COPY_RANGE',
  ],
];

it.each(MISTAKES)('in the lab %s, says "%s"', async (name, hint, ...edit) => {
  expect(await check(name, edit)).toMatchObject({ problem: expect.stringContaining(hint) });
});

it.each(OTHER_ANSWERS)('in the lab %s, accepts %s', async (name, _way, ...edit) => {
  expect(await check(name, edit)).toEqual({ passed: true });
});
