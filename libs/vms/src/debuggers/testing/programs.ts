// Programs to debug and to patch.
export const PROGRAMS = {
  'SUM.MAR': `
    .TITLE  SUM
    LIMIT = 3
    .PSECT  DATA,NOEXE,WRT
    TOTAL:  .LONG   0
    FLAG:   .BYTE   1
    SIZE:   .WORD   -2
    RATIO:  .FLOAT  1.5
    NAME:   .ASCII  /vax/
    HELLO:  .ASCID  /Hello/
    .PSECT  CODE,EXE,NOWRT
    .ENTRY  START,^M<R2>
    MOVL    #LIMIT,R2
    LOOP:   PUSHL   R2
    CALLS   #1,ADD
    SOBGTR  R2,LOOP
    SAY:    PUSHAQ  HELLO
    CALLS   #1,G^LIB$PUT_OUTPUT
    DONE:   ADDL3   #1,TOTAL,R0
    RET
    .ENTRY  ADD,^M<>
    ADDL2   4(AP),TOTAL
    RET
    .END    START`,
  'MODES.MAR': `
    .PSECT  CODE,NOWRT,PAGE
    .ENTRY  START,0
    $CMEXEC_S INNER
    $CMKRNL_S INNER
    RET
    .ALIGN  PAGE
    INNER:  .WORD   0
    MOVL    #1,R0
    RET
    .END    START`,
  'SPIN.MAR': `
    .TITLE  SPIN
    .ENTRY  START,0
    AGAIN:  INCL    R5
    BLBC    R6,AGAIN
    MOVL    R6,R0
    RET
    .END    START`,
};
