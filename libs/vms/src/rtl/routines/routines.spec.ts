import { LIBRARY_VECTORS } from '../../defs';
import { MacroNode } from '../../testing/macro-node';

const node = new MacroNode();

// CALL takes operands for PUSHAB. REF and TEXT make a longword and a descriptor to name.
const MACROS = `
  .MACRO CALL NAME,A,B,C,D,E
  .NARG COUNT
  .IRP X,<<E>,<D>,<C>,<B>,<A>>
  .IIF NB,<X>, PUSHAB X
  .ENDR
  CALLS #COUNT-1,G^NAME
  .ENDM
  .MACRO SHOW STRING
  PUSHAQ STRING
  MOVL (SP)+,R11
  SAY <[!AS]>,R11
  .ENDM
`;
const DATA = `
DYN: .LONG ^X020E0000,0
FIX: .ASCID /....../
VAR: .LONG ^X0B250004,VARTEXT
VARTEXT: .BLKB 6
HELLO: .ASCID /Hello  /
WORLD: .ASCID /world/
ZERO: .LONG 0
ONE: .LONG 1
TWO: .LONG 2
FOUR: .LONG 4
BIG: .LONG 100000
A: .BLKL 16
B: .BLKL 16
`;
const run = (code: string, data = ''): string[] =>
  node.run(`${MACROS}${code}\n MOVL #1,R0\n RET\n${DATA}${data}`);

test('every library vector has its routine', () => {
  const empty = Object.entries(LIBRARY_VECTORS).filter(
    ([, address]) => !node.exec.image.routines.has(address + 2),
  );
  expect(empty).toEqual([]);
});

test.each<[string, string, string[], string?]>([
  [
    'strings are stored by the class of their descriptor',
    `CALL STR$CONCAT,DYN,HELLO,WORLD \n SHOW DYN
     CALL STR$APPEND,DYN,DYN \n CALL STR$UPCASE,DYN,DYN \n SHOW DYN
     CALL STR$COPY_DX,FIX,WORLD \n SHOW FIX
     CALL STR$COPY_DX,FIX,DYN \n STATUS
     CALL LIB$SCOPY_DXDX,WORLD,VAR \n STATUS \n CALL LIB$PUT_OUTPUT,VAR
     CALL STR$TRIM,DYN,HELLO \n SHOW DYN
     CALL STR$FREE1_DX,DYN \n SHOW DYN`,
    [
      '[Hello  world]',
      '[HELLO  WORLDHELLO  WORLD]',
      '[world ]',
      'TRU',
      'STRTRU',
      'worl',
      '[Hello]',
      '[]',
    ],
  ],
  [
    'parts of strings',
    `CALL STR$LEFT,DYN,WORLD,TWO \n SHOW DYN
     CALL STR$RIGHT,DYN,WORLD,FOUR \n SHOW DYN
     CALL STR$LEN_EXTR,DYN,WORLD,TWO,BIG \n STATUS \n SHOW DYN
     CALL STR$REPLACE,DYN,WORLD,TWO,FOUR,HELLO \n SHOW DYN
     CALL STR$DUPL_CHAR,DYN,FOUR,WORLD+8 \n SHOW DYN
     CALL STR$ELEMENT,DYN,ONE,R,WORLD \n SHOW DYN
     CALL STR$POSITION,WORLD,R \n MOVL R0,R2 \n CALL LIB$LOCC,R,HELLO \n MOVL R0,R3
     CALL STR$COMPARE,HELLO,WORLD \n SAY <!SL !SL !SL>,R2,R3,R0`,
    ['[wo]', '[ld]', 'ILLSTRPOS', '[orld]', '[wHello  d]', '[wwww]', '[ld]', '3 0 -1'],
    'R: .ASCID /r/',
  ],
  [
    'a string routine signals what is fatal, and LIB$SIG_TO_RET makes a status of it',
    `CALLS #0,TRY \n STATUS`,
    ['STRTOOLON'],
    `.ENTRY TRY,0 \n MOVAB G^LIB$SIG_TO_RET,(FP) \n CALL STR$DUPL_CHAR,DYN,BIG \n SAY <no> \n RET`,
  ],
  [
    'freed blocks are joined and used again, and a block is freed only once',
    `CALL LIB$GET_VM,FOUR,A \n CALL LIB$GET_VM,BIG,A+4 \n CALL LIB$GET_VM,FOUR,A+8
     CALL LIB$FREE_VM,FOUR,A \n CALL LIB$FREE_VM,FOUR,A+8 \n CALL LIB$FREE_VM,BIG,A+4 \n STATUS
     CALL LIB$FREE_VM,FOUR,A+8 \n STATUS \n CALL LIB$FREE_VM,FOUR,TWO \n STATUS
     CALL LIB$GET_VM,ZERO,B \n STATUS \n CALL LIB$GET_VM,HUGE,B \n STATUS
     CALL LIB$GET_VM,MORE,B \n SUBL3 A,B,R0 \n SAY <!SL>,R0`,
    ['NORMAL', 'BADBLOADR', 'BADBLOADR', 'BADBLOSIZ', 'INSVIRMEM', '0'],
    'MORE: .LONG 150000 \nHUGE: .LONG ^X7FFFFFFF',
  ],
  [
    'a free list that the program has overwritten is an error, not a loop',
    `CALL LIB$GET_VM,FOUR,A \n CALL LIB$GET_VM,FOUR,B \n CALL LIB$FREE_VM,FOUR,A
     MOVL A,@A \n CALL LIB$GET_VM,BIG,B \n STATUS`,
    ['FATERRLIB'],
  ],
  [
    'event flags are given from 63 down',
    `CALL LIB$GET_EF,A \n CALL LIB$GET_EF,B \n SAY <!SL !SL>,A,B
     CALL LIB$FREE_EF,A \n CALL LIB$FREE_EF,A \n STATUS \n CALL LIB$RESERVE_EF,B \n STATUS
     10$: CALL LIB$GET_EF,A \n BLBS R0,10$ \n STATUS`,
    ['63 62', 'EF_ALRFRE', 'EF_ALRRES', 'INSEF'],
  ],
  [
    'integers to and from text',
    `CALL OTS$CVT_TI_L,MINUS,A \n CALL OTS$CVT_L_TI,A,FIX \n SHOW FIX
     CALL OTS$CVT_L_TZ,BIG,FIX,@#6 \n SHOW FIX
     CALL OTS$CVT_L_TU,A,FIX \n STATUS \n SHOW FIX
     CALL OTS$CVT_TU_L,MINUS,A \n STATUS
     CALL LIB$CVT_HTB,@#2,MINUS+10,A \n SAY <!UL !UL>,R0,A`,
    ['[   -42]', '[0186A0]', 'OUTCONERR', '[******]', 'INPCONERR', '1 66'],
    'MINUS: .ASCID / -42/',
  ],
  [
    'mathematics agrees with the assembler and the processor',
    `CALL MTH$SQRT,F2 \n SUBL3 ROOT,R0,R2
     CALL OTS$CVT_T_D,NUMBER,A \n CALL MTH$DEXP,A \n MOVQ R0,B \n CALL FOR$CVT_D_TF,B,FIX,@#3 \n SHOW FIX
     CALL MTH$DLOG,B \n CVTDF R0,R0 \n CVTDF A,R3 \n SUBL R0,R3
     MOVL #1,A \n CALL MTH$RANDOM,A \n CALL MTH$RANDOM,A \n MULF #^F16777216,R0 \n CVTFL R0,R0
     SAY <!SL !SL !UL !UL>,R2,R3,A,R0`,
    ['[12.182]', '0 0 475628535 1857923'],
    'F2: .FLOAT 2 \nROOT: .FLOAT 1.41421356237 \nNUMBER: .ASCID /25E-1/',
  ],
  [
    'long arithmetic, bit fields and the CRC-32 check value',
    `MNEGL #1,A \n CALL LIB$ADDX,A,A,B \n SAY <!XL !XL>,B+4,B
     CALL LIB$INSV,TWO,ONE,FOUR,B \n CALL LIB$EXTZV,ZERO,FOUR,B \n SAY <!XL !UL>,B,R0
     CALL LIB$CRC_TABLE,POLY,B \n CALL LIB$CRC,B,A,DIGITS \n MCOML R0,R0 \n SAY <!XL>,R0`,
    ['00000001 FFFFFFFE', 'FFFFFFE4 4', 'CBF43926'],
    'POLY: .LONG ^XEDB88320 \nDIGITS: .ASCID /123456789/',
  ],
  [
    'dates, and services into dynamic strings',
    `$BINTIM_S DATE,A \n CALL LIB$DAY,B,A,B+4 \n CALL LIB$DAY_OF_WEEK,A,B+8 \n SAY <!UL !UL !UL>,B,B+4,B+8
     CALL LIB$SYS_ASCTIM,@#0,DYN,A \n SHOW DYN
     CALL LIB$SYS_FAO,FORM,@#0,DYN,WORLD \n SHOW DYN
     MOVL #JPI$_PRCNAM,A \n CALL LIB$GETJPI,A,@#0,@#0,@#0,DYN \n SHOW DYN
     CALL LIB$MATCH_COND,ONE,BIG,TWO \n SAY <!UL>,R0`,
    ['40587 100 4', '[ 1-JAN-1970 00:00:01.00]', '[(world)]', '[SYSTEM]', '2'],
    'DATE: .ASCID /1-JAN-1970 00:00:01.00/ \nFORM: .ASCID /(!AS)/',
  ],
])('%s', (_, code, lines, data = '') => {
  expect(run(code, data)).toEqual(lines);
});

test('files are found and deleted by name, and a device is described', () => {
  node.command('COPY SYS$EXAMPLES:USSLINK.COM,USSTSTLNK.COM []');
  const find = 'CALL LIB$FIND_FILE,NAME,DYN,A';
  expect(
    run(
      `${find} \n ${find} \n SHOW DYN \n ${find} \n STATUS
       CALL LIB$FIND_FILE_END,A \n CALL LIB$DELETE_FILE,NAME \n ${find} \n STATUS
       MOVL #DVI$_DEVNAM,B \n CALL LIB$GETDVI,B,@#0,NULL,@#0,DYN \n SHOW DYN`,
      'NAME: .ASCID /USS*.COM/ \nNULL: .ASCID /NL:/',
    ),
  ).toEqual(['[DUA0:[SYSTEM]USSTSTLNK.COM;1]', 'NMF', 'FNF', '[_NLA0:]']);
});

test('the JSB entry points take and give numbers in registers', () => {
  expect(
    run(`MOVL #7,R6 \n MOVF #144,R0 \n JSB G^MTH$SQRT_R3 \n CVTFL R0,R7
         MOVD #2,R0 \n JSB G^MTH$DSQRT_R5 \n MULD #1E9,R0 \n CVTDL R0,R8 \n SAY <!UL !UL !UL>,R6,R7,R8`),
  ).toEqual(['7 12 1414213562']);
});

test('integer powers, remainders, keywords, substrings and filled moves', () => {
  expect(
    run(
      `CALL OTS$POWJJ,@#-3,@#5 \n MOVL R0,R2 \n CALL MTH$AMOD,X,X+4 \n CVTFL R0,R3 \n SAY <!SL !SL>,R2,R3
       CALL LIB$LOOKUP_KEY,WO,KEYS \n STATUS
       MOVW #4,WORLD \n CALL LIB$LOOKUP_KEY,WORLD,KEYS,A,DYN \n SHOW DYN \n SAY <!UL>,A
       CALL STR$FIND_FIRST_SUBSTRING,WORLD,A,B,HELLO,WO \n SAY <!UL !UL>,A,B
       CALL LIB$MOVC5,TWO,HELLO+8,WO+8,FOUR,FIX+8 \n SHOW FIX
       CALL LIB$MOVTC,WO,TABLE,HELLO,FIX \n SHOW FIX`,
      `X: .FLOAT -17,5 \nWO: .ASCID /wo/ \nKEYS: .LONG 4,K1,10,K2,20 \nK1: .ASCIC /word/ \nK2: .ASCIC /world/
       TABLE: .LONG 256,.+4 \n .BYTE ^A/*/[256]`,
    ),
  ).toEqual(['-243 -2', 'AMBKEY', '[world]', '20', '1 2', '[Heww..]', '[**HHHH]']);
});

test.each([1, 37, 100])('a tree of keys in steps of %i stays sorted and shallow', (step) => {
  // COMPARE counts its calls in B. VISIT insists on 1, 2, 3 and so on.
  const data = `ROOT: .LONG 0 \nFREE: .LONG NODES \nSEEN: .LONG 0 \nNODES: .BLKO 101
    COMPARE: .WORD 0 \n INCL B \n MOVL 8(AP),R1 \n SUBL3 12(R1),4(AP),R0 \n RET
    MAKE: .WORD 0 \n MOVL FREE,R1 \n MOVL R1,@8(AP) \n MOVL 4(AP),12(R1) \n ADDL #16,FREE \n MOVL #1,R0 \n RET
    VISIT: .WORD 0 \n INCL SEEN \n MOVL 4(AP),R1 \n SUBL3 SEEN,12(R1),R0 \n BEQL 1$ \n CLRL R0 \n RET
    1$: INCL R0 \n RET`;
  const insert = `PUSHAL A \n PUSHAB MAKE \n PUSHAB COMPARE \n PUSHAL ZERO \n PUSHL R2 \n PUSHAL ROOT
    CALLS #6,G^LIB$INSERT_TREE`;
  const [again, missing, visited, deepest] = run(
    `CLRQ R2 \n MOVL #100,R4
     10$: ADDL #${step},R2 \n EDIV #101,R2,R0,R2 \n ${insert} \n SOBGTR R4,10$
     ${insert} \n STATUS \n CALL LIB$LOOKUP_TREE,ROOT,@#0,COMPARE,A \n STATUS
     CALL LIB$TRAVERSE_TREE,ROOT,VISIT \n SAY <!UL>,SEEN
     MOVL #100,R4 \n CLRL R5
     20$: CLRL B \n CALL LIB$LOOKUP_TREE,ROOT,(R4),COMPARE,A \n CMPL B,R5 \n BLEQ 30$ \n MOVL B,R5
     30$: SOBGTR R4,20$ \n SAY <!UL>,R5`,
    data,
  );
  expect([again, missing, visited]).toEqual(['KEYALRINS', 'KEYNOTFOU', '100']);
  expect(['7', '8', '9']).toContain(deepest);
});

test('the screen routines place text on a terminal', () => {
  expect(
    run(`CALL LIB$ERASE_PAGE,ONE,ONE \n CALL SCR$SET_CURSOR,@#3,@#9
         CALL LIB$PUT_SCREEN,WORLD,TWO,FOUR,TWO \n CALL LIB$PUT_LINE,WORLD`).join(),
  ).toContain('\x1b[1;1H\x1b[J\x1b[3;9H\x1b[2;4H\x1b[7mworld\x1b[mworld');
});

test('a mathematical error is signalled', () => {
  expect(run('CALL MTH$SQRT,MINUS', 'MINUS: .FLOAT -1')[0]).toMatch(
    /^%MTH-F-SQUROONEG, square root of negative value, user PC 0000/,
  );
});

test('the timer measures a wait', () => {
  const [line] = run(
    'CALL LIB$INIT_TIMER \n CALL LIB$WAIT,TIME \n CALL LIB$SHOW_TIMER',
    'TIME: .FLOAT 1.5',
  );
  expect(line).toMatch(
    /^ ELAPSED: +0 00:00:01\.5\d {2}CPU: 0:00:00\.0\d {2}BUFIO: 0 {2}DIRIO: 0 {2}FAULTS: \d+/,
  );
});

test('symbols, the common area and a command pass from one image to what follows', () => {
  const code = `CALL LIB$SET_SYMBOL,WORLD,HELLO,TWO \n CALL LIB$PUT_COMMON,WORLD \n CALL LIB$DO_COMMAND,NEXT`;
  expect(run(code, 'NEXT: .ASCID /SHOW SYMBOL WORLD/')).toEqual(['  WORLD == "Hello  "']);
  expect(
    run(`CALL LIB$GET_COMMON,FIX \n CALL LIB$GET_SYMBOL,FIX,DYN \n SHOW DYN
         CALL LIB$DELETE_SYMBOL,FIX,TWO \n CALL LIB$GET_SYMBOL,FIX,DYN \n STATUS`),
  ).toEqual(['[Hello  ]', 'NOSUCHSYM']);
});

test('the RMS macros lay out and change control blocks', () => {
  expect(
    run(
      `MOVAL F,R2 \n MOVL #3,R3 \n $FAB_STORE FAB=R2,ORG=REL,MRS=#80,FAC=R3,RAT=#2 \n $RAB_STORE RAB=R,RBF=A,ROP=<PMT,CVT>
       MOVZBL F+FAB$B_FNS,R3 \n SAY <!AD !XL !XL>,R3,F+FAB$L_FNA,F,F+FAB$B_RTV
       SUBL3 #F,R+RAB$L_FAB,R3 \n SUBL3 #A,R+RAB$L_RBF,R4 \n SAY <!XL !UB !UL !UL>,R+RAB$L_ROP,F+FAB$B_FAC,R3,R4
       SAY <!UL>,#R-F \n MOVL #1,R0 \n RET \n $OPEN FAB=F,SUC=MAIN \n $GET R2 \n $CLOSE`,
      'F: $FAB FNM=<A.DAT;1>,FAC=<GET,DEL>,NAM=N\nR: $RAB FAB=F,USZ=9\nN: $NAM ESS=NAM$C_MAXRSS',
    ),
  ).toEqual(['A.DAT;1 00005003 02021000', '44000000 3 0 0', '80']);
});
