// The commands that run as images. DCL's parser and HELP know each from its line here.
import type { Command } from '../cli';
import { sysgen } from '../sysgen';
import { accounting, setAccounting, showAccounting } from './accounts/accounting';
import { authorize } from './accounts/authorize';
import { setLogins, setPassword } from './accounts/logins';
import { append, copy } from './files/copy';
import { create, createDirectory } from './files/create';
import { deleteCommand, purge } from './files/delete';
import { differences } from './files/differences';
import { setCluster } from './cluster/set-cluster';
import { showCluster } from './cluster/show-cluster';
import { setBroadcast, showBroadcast } from './devices/broadcast';
import { setDevice } from './devices/set-device';
import { showDevices } from './devices/show-devices';
import { showQuota } from './devices/show-quota';
import { setTerminal, showTerminal } from './devices/terminal';
import { directory } from './files/directory';
import { setFile, setProtection, showProtection } from './files/protection';
import { rename } from './files/rename';
import { search } from './files/search';
import { merge, sort } from './files/sort';
import { type } from './files/type';
import { analyzeErrorLog, showError } from './operator/errors';
import { reply } from './operator/reply';
import { request } from './operator/request';
import { analyzeImageCommand, analyzeObjectCommand } from './programs/analyze';
import { dump } from './programs/dump';
import { install } from './programs/install';
import { library } from './programs/library';
import { locklab } from './locklab';
import { link } from './programs/link';
import { patch } from './patch';
import { macro } from './programs/macro';
import { JOB_COMMANDS } from './queues';
import { monitor } from './monitor/monitor';
import { setHost } from './network/set-host';
import { showNetwork } from './network/show-network';
import { startNetworkCommand } from './network/start-network';
import { analyzeCrashDump, analyzeSystem } from './sda';
import { setProcess } from './system/set-process';
import { setTime } from './system/set-time';
import { showMemory } from './system/show-memory';
import { showProcess, showStatus } from './system/show-process';
import { showSystem } from './system/show-system';
import { showUsers } from './system/show-users';
import { setWorkingSet, showWorkingSet } from './system/working-set';

export { authorizeFacility } from './accounts/authorize';
export { installFacility } from './programs/install';
export { locklabFacility } from './locklab';
export { BATCH_QUALIFIERS, batchItems } from './queues';
export { sdaFacility } from './sda';

export const UTILITY_COMMANDS: readonly Command[] = [
  append,
  accounting,
  setAccounting,
  showAccounting,
  authorize,
  setLogins,
  setPassword,
  analyzeErrorLog,
  showError,
  reply,
  request,
  copy,
  create,
  createDirectory,
  deleteCommand,
  differences,
  install,
  analyzeImageCommand,
  analyzeObjectCommand,
  analyzeCrashDump,
  analyzeSystem,
  dump,
  library,
  patch,
  purge,
  rename,
  sort,
  merge,
  search,
  showDevices,
  setDevice,
  showQuota,
  setBroadcast,
  showBroadcast,
  setTime,
  setTerminal,
  showTerminal,
  setFile,
  setProtection,
  showProtection,
  showMemory,
  showWorkingSet,
  setWorkingSet,
  showProcess,
  showStatus,
  showUsers,
  directory,
  link,
  locklab,
  macro,
  monitor,
  setHost,
  showNetwork,
  startNetworkCommand,
  setCluster,
  setProcess,
  showCluster,
  showSystem,
  sysgen,
  type,
  ...JOB_COMMANDS,
];

export { type ProcessSnapshot, snapshotProcesses } from './system/process-snapshot';
