// The files of SYS$EXAMPLES.
import siteStartup from './systartup.com';
import services from './ussdisp.mar';
import test from './usstest.mar';

export const EXAMPLES: Readonly<Record<string, string>> = {
  'SYSTARTUP.COM': siteStartup,
  'USSDISP.MAR': services,
  'USSLNK.COM': `$! USSLINK.COM also goes by this name.
$ @SYS$EXAMPLES:USSLINK
`,
  'USSLINK.COM': `$! Links USSDISP.OBJ as the privileged shareable image USS.EXE.
$ LINK/SHAREABLE=USS/PROTECT/MAP=USS/FULL USSDISP,SYS$INPUT/OPTIONS
SYS$SYSTEM:SYS.STB/SELECTIVE_SEARCH
CLUSTER=ENTRIES
COLLECT=ENTRIES,TRANSFER_VECTOR
GSMATCH=LEQUAL,1,0
`,
  'USSTEST.MAR': test,
  'USSTSTLNK.COM': `$! Links USSTEST.OBJ with USS.EXE.
$ LINK/MAP/FULL USSTEST,SYS$INPUT/OPTIONS
USS.EXE/SHAREABLE
`,
};
