// Where the system's public routines are called. Linked images hold these addresses, so a name never
// moves: add new ones at the end of a list.

/** The vector pages appear both at the start of S0 and here, in every process's P1 space. */
export const P1_VECTORS = 0x7ffede00;
export const VECTOR_PAGES = 16;
const SLOT_BYTES = 8;

/** Runs of adjacent slots, each with its offset in the vector pages. */
const SERVICE_RUNS: readonly (readonly [offset: number, names: string])[] = [
  [0x0, 'QIOW'],
  [
    0x20,
    `ADJSTK ADJWSL ALCDNP ALLOC ASCEFC ASCTIM ASSIGN BINTIM CANCEL CANTIM CANWAK CRMPSC
     CLRPAR CMEXEC CMKRNL CLREF CNTREG GETPTI CRELOG CREMBX CREPRC CRETVA DACEFC DALLOC DASSGN
     DCLAST DCLEXH DELLOG DELMBX DELPRC DELTVA DGBLSC DLCDNP DLCEFC UPDSEC SNDERR EXIT EXPREG FAO
     FAOL FORCEX IMGSTA SNDJBC GETTIM UPDSECW HIBER IMGACT LCKPAG LKWSET MGBLSC PURGWS NUMTIM
     SNDOPR QIO READEF RESUME RUNDWN SNDSMB SCHDWK SETAST SETEF SETEXV SETPRN SETPRA SETIMR SETPRI
     SETPRT SETRWM SETSFM SETSWM SUSPND TRNLOG ULKPAG ULWSET UNWIND WAITFR WAKE WFLAND WFLOR BRDCST
     DCLCMH SETPFM GETMSG DERLMB CANEXH GETCHN GETDEV GETJPI PUTMSG EXCMSG SNDACC SETIME SETPRV
     CLRAST`,
  ],
  [
    0x368,
    `DELETE FIND FREE GET PUT READ RELEASE UPDATE WAIT WRITE CLOSE CONNECT CREATE DISCONNECT
     DISPLAY ERASE EXTEND FLUSH MODIFY NXTVOL OPEN REWIND SPACE TRUNCATE ENTER PARSE REMOVE RENAME
     SEARCH`,
  ],
  [0x5c0, 'ENQ DEQ ENQW'],
  [0x5f8, 'GETSYI'],
  [0x610, 'GETDVI GETDVIW GETJPIW'],
  [0x630, 'GETSYIW'],
  [0x640, 'SYNCH'],
  [0x680, 'CRELNM DELLNM TRNLNM GETLKI GETLKIW'],
];

/** The run-time library is part of our system image, so it is called through vectors too. */
const LIBRARY_OFFSET = 0x1000;
const LIBRARY_ROUTINES = `
  LIB$PUT_OUTPUT LIB$GET_INPUT LIB$GET_COMMAND LIB$GET_FOREIGN LIB$SIGNAL LIB$STOP LIB$ESTABLISH
  LIB$REVERT LIB$WAIT`;

function slots(offset: number, names: string, prefix: string): [string, number][] {
  return names
    .trim()
    .split(/\s+/)
    .map((name, index) => [prefix + name, P1_VECTORS + offset + index * SLOT_BYTES]);
}

export const VECTOR_ADDRESSES: Readonly<Record<string, number>> = Object.fromEntries([
  ...SERVICE_RUNS.flatMap(([offset, names]) => slots(offset, names, 'SYS$')),
  ...slots(LIBRARY_OFFSET, LIBRARY_ROUTINES, ''),
]);
