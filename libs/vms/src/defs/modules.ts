// The $xxxDEF macros: every definition by the name that MACRO-32 programs use.
import { Ipr, Protection } from '@vaxcluster/vax';
import { AUTHORIZATION_MODULES } from './authorization';
import { blockSymbols } from './block';
import { BOOT_FLAG_BITS, RPB } from './boot-blocks';
import { CLI } from './cli-messages';
import { CLUSTER_MODULES } from './cluster-blocks';
import { DYN, EVT, IPL, PRI, PRV, RSN, STATE } from './codes';
import { ACC, PQB, PQL, PRC_FLAG_BITS, TERMINATION_MESSAGE } from './creation';
import { DMP } from './dump-header';
import { ERROR_LOG_MODULE } from './error-log';
import { furtherFields } from './further-fields';
import { IO_MODULES } from './io-modules';
import { JOB_MODE, JOB_TYPE, JPI, SYI } from './item-codes';
import * as lock from './lock-blocks';
import { LNM_FLAG_BITS, LNM_ITEM, LNM_LIMITS, LNMB } from './name-blocks';
import { OPERATOR_MODULES } from './operator';
import * as memory from './memory-blocks';
import * as task from './process-blocks';
import { DESCRIPTOR_MODULE } from './descriptors';
import { IMAGE_MODULES } from './image-blocks';
import { LIB, MTH, OTS, SPAWN_FLAG_BITS, STR, SYMBOL_TABLE } from './library-messages';
import { QUEUE_MODULES } from './queue-codes';
import { RMS_MODULES } from './rms-blocks';
import { IFB, IRB } from './rms-internal-blocks';
import { RMS } from './rms-messages';
import { SHARED_MESSAGES } from './shared-messages';
import { SEVERITY } from './status';
import { bitSymbols, type DefinitionModule, fieldSymbols, lib, prefixed, starlet } from './symbols';
import { SS } from './system-messages';

const { ACB, JIB, PCB, PHD, TQE, WQH } = task;
const CLOCK_REGISTERS = { NICR: Ipr.NICR, ICR: Ipr.ICR, TODR: Ipr.TODR };

// prettier-ignore
const ARCHITECTURE: readonly DefinitionModule[] = [
  starlet('PR', prefixed('PR$_', Ipr)),
  starlet('PR730', prefixed('PR730$_', CLOCK_REGISTERS)),
  starlet('PR750', prefixed('PR750$_', { ...CLOCK_REGISTERS, CAER: Ipr.CAER })),
  starlet('PR780', prefixed('PR780$_', { ...CLOCK_REGISTERS, SBIER: Ipr.SBIER })),
  starlet('PRT', prefixed('PRT$C_', Protection)),
  starlet(
    'PSL',
    prefixed('PSL$C_', { KERNEL: 0, EXEC: 1, SUPER: 2, USER: 3 }),
    bitSymbols('PSL', { C: 0, V: 1, Z: 2, N: 3, TBIT: 4, IV: 5, FU: 6, DV: 7, IS: 26, FPD: 27, TP: 30, CM: 31 }),
    fieldSymbols('PSL', { IPL: [16, 5], PRVMOD: [22, 2], CURMOD: [24, 2] }),
  ),
  starlet('SF', prefixed('SF$', {
    A_HANDLER: 0, W_SAVE_PSW: 4, W_SAVE_MASK: 6, L_SAVE_AP: 8, L_SAVE_FP: 12, L_SAVE_PC: 16, L_SAVE_REGS: 20,
  }), fieldSymbols('SF', { SAVE_MASK: [0, 12], CALLS: [13, 1], STACKOFFS: [14, 2] })),
  starlet('CHF', prefixed('CHF$L_', {
    SIGARGLST: 4, MCHARGLST: 8, SIG_ARGS: 0, SIG_NAME: 4, SIG_ARG1: 8,
    MCH_ARGS: 0, MCH_FRAME: 4, MCH_DEPTH: 8, MCH_SAVR0: 12, MCH_SAVR1: 16,
  })),
  DESCRIPTOR_MODULE,
  starlet('UIC', prefixed('UIC$', { V_MEMBER: 0, S_MEMBER: 16, V_GROUP: 16, S_GROUP: 14, K_WILD_MEMBER: 0xffff, K_WILD_GROUP: 0x3fff })),
  starlet(
    'STS',
    prefixed('STS$K_', SEVERITY),
    bitSymbols('STS', { SUCCESS: 0, FAC_SP: 15, CUST_DEF: 27, INHIB_MSG: 28 }),
    fieldSymbols('STS', { SEVERITY: [0, 3], COND_ID: [3, 25], MSG_NO: [3, 13], CODE: [3, 12], FAC_NO: [16, 12] }),
  ),
  lib('VA', fieldSymbols('VA', { BYTE: [0, 9], VPN: [9, 21], VPG: [9, 23] }), bitSymbols('VA', { P1: 30, SYSTEM: 31 })),
];

const LOCKING: readonly DefinitionModule[] = [
  starlet(
    'LCK',
    Object.fromEntries(
      Object.entries(lock.LOCK_MODE).map(([name, mode]) => [`LCK$K_${name}MODE`, mode]),
    ),
    bitSymbols('LCK', { ...lock.ENQ_FLAG_BITS, ...lock.DEQ_FLAG_BITS }),
  ),
  starlet(
    'LKI',
    prefixed('LKI$_', lock.LKI),
    prefixed('LKI$C_', lock.LOCK_STATE),
    blockSymbols(lock.LKI_ENTRY),
    bitSymbols('LKI', { SYSNAM: 31 }),
  ),
  lib(
    'LKB',
    blockSymbols(lock.LKB),
    furtherFields('LKB'),
    prefixed('LKB$K_', lock.LOCK_STATE),
    bitSymbols('LKB', lock.LKB_STATUS_BITS),
  ),
  lib('RSB', blockSymbols(lock.RSB), bitSymbols('RSB', lock.RSB_STATUS_BITS)),
];

const PROCESSES: readonly DefinitionModule[] = [
  starlet('ACC', blockSymbols(ACC), {
    ACC$K_TERMLEN: ACC.lengthBytes,
    ACC$C_TERMLEN: ACC.lengthBytes,
    MSG$_DELPROC: TERMINATION_MESSAGE,
  }),
  starlet(
    'LNM',
    prefixed('LNM$_', LNM_ITEM),
    prefixed('LNM$C_', LNM_LIMITS),
    bitSymbols('LNM', LNM_FLAG_BITS),
  ),
  starlet('PQL', prefixed('PQL$_', { LISTEND: 0, ...PQL })),
  starlet('PRC', bitSymbols('PRC', { ...PRC_FLAG_BITS, LOGIN: PRC_FLAG_BITS.NOUAF })),
  lib('ARB', { ARB$Q_PRIV: 0, ARB$L_UIC: PCB.offset.uic - PCB.offset.privileges }),
  lib('CEB', blockSymbols(task.CEB), bitSymbols('CEB', task.CEB_STATUS_BITS)),
  lib('EVT', prefixed('EVT$_', EVT)),
  lib('LNMSTR', blockSymbols(LNMB)),
  lib('MTX', blockSymbols(task.MTX), bitSymbols('MTX', { WRT: 16 })),
  lib('PQB', blockSymbols(PQB)),
  lib('RPB', blockSymbols(RPB), bitSymbols('RPB', BOOT_FLAG_BITS), {
    RPB$Q_PFNMAP: RPB.offset.bitmapBytes,
  }),
];

const MEMORY: readonly DefinitionModule[] = [
  starlet(
    'SEC',
    blockSymbols(memory.SEC),
    bitSymbols('SEC', memory.SECTION_FLAG_BITS),
    prefixed('SEC$K_', memory.SECTION_MATCH),
  ),
  lib('GSD', blockSymbols(memory.GSD)),
  lib(
    'PFN',
    prefixed('PFN$C_', { ...memory.PAGE_LOCATION, ...memory.PAGE_TYPE }),
    bitSymbols('PFN', memory.PAGE_STATE_BITS),
  ),
  lib(
    'PTE',
    bitSymbols('PTE', memory.PTE_BITS),
    fieldSymbols('PTE', { PFN: [0, 21], OWN: [23, 2], PROT: [27, 4] }),
  ),
  lib('WSL', bitSymbols('WSL', memory.WORKING_SET_ENTRY_BITS)),
];

export const DEFINITION_MODULES: readonly DefinitionModule[] = [
  ...MEMORY,
  ...ARCHITECTURE,
  ...CLUSTER_MODULES,
  ...PROCESSES,
  ...LOCKING,
  ...QUEUE_MODULES,
  ...IO_MODULES,
  ...AUTHORIZATION_MODULES,
  ...OPERATOR_MODULES,
  ERROR_LOG_MODULE,
  starlet('SS', prefixed('SS$_', SS)),
  starlet('RMS', prefixed('RMS$_', { ...RMS, SUC: RMS.NORMAL })),
  starlet('SHR', prefixed('SHR$_', SHARED_MESSAGES.codes)),
  starlet('CLIMSG', prefixed('CLI$_', CLI)),
  ...RMS_MODULES,
  lib('IFB', blockSymbols(IFB)),
  lib('IRB', blockSymbols(IRB)),
  ...IMAGE_MODULES,
  starlet('LIB', prefixed('LIB$_', LIB)),
  starlet('LIBCLI', prefixed('LIB$K_CLI_', SYMBOL_TABLE)),
  starlet('CLI', bitSymbols('CLI', SPAWN_FLAG_BITS)),
  starlet('STR', prefixed('STR$_', { NORMAL: SS.NORMAL, ...STR })),
  starlet('OTS', prefixed('OTS$_', OTS)),
  starlet('MTH', prefixed('MTH$_', MTH)),
  starlet('JPI', prefixed('JPI$_', JPI), prefixed('JPI$K_', { ...JOB_MODE, ...JOB_TYPE })),
  starlet('SYI', prefixed('SYI$_', SYI)),
  starlet('PRV', bitSymbols('PRV', { ...PRV, NOACNT: PRV.ACNT, SETPRI: PRV.ALTPRI })),
  lib(
    'ACB',
    blockSymbols(ACB),
    fieldSymbols('ACB', { MODE: [0, 2] }),
    bitSymbols('ACB', task.ACB_FLAG_BITS),
  ),
  lib('DMP', blockSymbols(DMP)),
  lib('DYN', prefixed('DYN$C_', DYN)),
  lib('IPL', prefixed('IPL$_', IPL)),
  lib('JIB', blockSymbols(JIB), furtherFields('JIB'), prefixed('JIB$C_', JOB_TYPE)),
  lib('PCB', blockSymbols(PCB), furtherFields('PCB'), bitSymbols('PCB', task.PCB_STATUS_BITS)),
  lib('PHD', blockSymbols(PHD), furtherFields('PHD')),
  lib('PRI', prefixed('PRI$_', PRI)),
  lib('RSN', prefixed('RSN$_', RSN)),
  lib('STATE', prefixed('SCH$C_', STATE)),
  lib(
    'TQE',
    blockSymbols(TQE),
    prefixed('TQE$C_', task.TQE_TYPE),
    bitSymbols('TQE', task.TQE_FLAG_BITS),
  ),
  lib('WQH', blockSymbols(WQH)),
];
