// $GETUAI. A user may read their own record; GRPPRV reaches the group's, and SYSPRV or BYPASS all.
// The password's hash is never given out.
import { ascic, PRV, type QuotaName, RMS, SS, UAI } from '../defs';
import {
  type Executive,
  type Facility,
  type Frame,
  itemTable,
  type ItemValue,
  kernelService,
  readItemList,
  type Routine,
  storeItem,
} from '../exec';
import { findUser } from './user-file';
import { deviceOfUser, directoryOfUser, quotaOf, type User } from './users';

type Reader = (user: User, exec: Executive) => ItemValue;

const quota =
  (name: QuotaName): Reader =>
  (user, exec) =>
    quotaOf(exec, user, name);

const READERS = itemTable<keyof typeof UAI, Reader>(UAI, {
  USERNAME: ({ username }) => username.padEnd(12),
  UIC: ({ uic }) => uic,
  MEM: ({ uic }) => uic & 0xffff,
  GRP: ({ uic }) => uic >>> 16,
  ACCOUNT: ({ account }) => account.padEnd(32),
  OWNER: ({ owner }) => ascic(owner),
  DEFDEV: (user) => ascic(deviceOfUser(user)),
  DEFDIR: (user) => ascic(directoryOfUser(user)),
  LGICMD: ({ loginProcedure }) => ascic(loginProcedure),
  DEFCLI: () => ascic('DCL'),
  LOGFAILS: ({ failureCount }) => failureCount,
  PWD_LENGTH: ({ passwordMinimum }) => passwordMinimum,
  EXPIRATION: ({ expiration }) => expiration,
  PWD_LIFETIME: ({ passwordLifetime }) => -passwordLifetime,
  PWD_DATE: ({ passwordTime }) => passwordTime || -1n,
  LASTLOGIN_I: ({ lastInteractiveLogin }) => lastInteractiveLogin,
  LASTLOGIN_N: ({ lastOtherLogin }) => lastOtherLogin,
  PRIV: ({ authorizedPrivileges }) => authorizedPrivileges,
  DEF_PRIV: ({ privileges }) => privileges,
  FLAGS: ({ flags }) => flags,
  PRIMEDAYS: ({ secondaryDays }) => secondaryDays,
  PRI: ({ priority }) => priority,
  MAXJOBS: ({ maxJobs }) => maxJobs,
  MAXACCTJOBS: ({ maxAccountJobs }) => maxAccountJobs,
  MAXDETACH: ({ maxDetached }) => maxDetached,
  ...{ PRCCNT: quota('PRCLM'), BIOLM: quota('BIOLM'), DIOLM: quota('DIOLM') },
  ...{ TQCNT: quota('TQELM'), ASTLM: quota('ASTLM'), ENQLM: quota('ENQLM'), FILLM: quota('FILLM') },
  ...{ WSQUOTA: quota('WSQUOTA'), DFWSCNT: quota('WSDEFAULT'), WSEXTENT: quota('WSEXTENT') },
  ...{ PGFLQUOTA: quota('PGFLQUOTA'), CPUTIM: quota('CPULM'), BYTLM: quota('BYTLM') },
});

function mayRead(frame: Frame, user: User | undefined): boolean {
  const { exec, pcb } = frame;
  if (frame.hasPrivilege(PRV.SYSPRV) || frame.hasPrivilege(PRV.BYPASS)) return true;
  if (user && frame.hasPrivilege(PRV.GRPPRV) && user.uic >>> 16 === pcb.group) return true;
  return user?.username === exec.processes.jobOf(pcb).username;
}

function* getUserInformation(frame: Frame): Routine<number> {
  const [, , name, list] = frame.arguments();
  const username = frame.memory.readString(name);
  const items = readItemList(frame, list);
  const user = yield* findUser(frame, username);
  if (!mayRead(frame, user)) return SS.NOPRIV;
  if (!user) return RMS.RNF;
  for (const item of items) {
    const read = READERS.get(item.code);
    if (!read) return SS.BADPARAM;
    storeItem(frame, item, read(user, frame.exec));
  }
  return SS.NORMAL;
}

export const getuaiFacility: Facility = {
  name: 'GETUAI',
  routines: { EXE$GETUAI: kernelService(7, getUserInformation) },
};
