// The executive's spine, as the other facilities see it.
export { ACB_FLAGS } from './ast/ast-queues';
export { EXECUTIVE_FACILITIES } from './boot/facilities';
export type { BootRecord, LoadedSystem } from './boot/loaded-system';
export { findRestartBlock } from './boot/restart-block';
export { bootProgramIn, type SystemImage } from './boot/system-image';
export { buildSystemSpace, checkBootable } from './boot/system-layout';
export { countClusterDiskTransfer, markClusterDiskMounted } from './disk/driver';
export { volumeOn } from './disk/volume';
export {
  CALL_FRAME,
  type CallFrame,
  callFrames,
  readSignal,
  registerCountOf,
  VECTOR,
  vectorAddress,
} from './conditions/frames';
export { catchAll, dispatchSignal, showSignal } from './conditions/search';
export { pushOnStackOf } from './conditions/stacks';
export { Executive, type RundownStep, type Slice } from './executive';
export { fao, type FaoValue, formatFrom } from './fao/fao';
export { formatMessage, MESSAGE_PARTS, messageControl } from './fao/messages';
export { type BlockWrite, type ChannelFile, openOn } from './io/channel-files';
export { RECORD } from './io/carriage-control';
export { assignChannel } from './io/calls';
export { channelAt } from './io/channels';
export { completeRequest, IO_COUNTERS } from './io/completion';
export { DEV, type Driver, isA, isMailbox, type Request, UCB_STATUS } from './io/driver';
export { isFrom } from './io/driver';
export { fork } from './io/fork';
export { everyRead, everyWrite, hasModifier, sizeIn } from './io/functions';
export { currentRequest, queueOf } from './io/requests';
export { armTimeout, cancelIn } from './io/unit-queue';
export { IO_MODIFIER } from './io/functions';
export { createMailbox, findMailbox, type MailboxOptions } from './mailbox/mailboxes';
export { P1_BASE } from './memory/address-space';
export { sendDeviceMessage, sendMessage } from './mailbox/messages';
export {
  CLI_DATA,
  CONTROL_REGION_SYMBOLS,
  DEBUGGER_AREA,
  STACK_BASES,
} from './memory/control-region';
export { createImageSection, mapGlobalSection, mapPrivateSection } from './memory/mapping';
export type { Descriptor, ProcessSpace } from './memory/process-space';
export { PageFrame, PFN_ARRAY_CELLS, type PfnArrays } from './memory/page-frame';
export { peekBackingStore } from './memory/peek';
export * as PTE from './memory/pte';
export { writeModifiedPages } from './memory/reclaim';
export { type Extent, pagesFor, S0_BASE } from './memory/system-space';
export { LNM_FLAGS, MAX_TRANSLATIONS } from './names/logical-names';
export { DEFAULT_TABLE_PROTECTION, waitForNames } from './names/services';
export type { LogicalName } from './names/name-block';
export type { NameTable } from './names/tables';
export type { PoolUsage } from './pool/allocator';
export { GRANULE_BYTES, roundUp } from './pool/free-list';
export { type Identity, type Quotas, SYSTEM_IDENTITY } from './process/identity';
export { requestDeletion } from './process/deletion';
export { PerProcess } from './process/per-process';
export { type ProcessOptions } from './process/process-table';
export { describeRights, NAMED_IDENTIFIERS } from './process/rights';
export { hasStatus, hasTerminal, NO_TERMINAL, PCB_STATUS } from './process/status-bits';
export * from './queue';
export * from './reporting/error-log';
export * from './reporting/operator-mailbox';
export type { PlacedRoutine } from './routines/dispatcher';
export * from './routines/facility';
export type { Argument, Frame } from './routines/frame';
export {
  answerItemList,
  type Item,
  itemTable,
  type ItemValue,
  readInputItems,
  readItemList,
  storeItem,
} from './routines/item-list';
export { Shortage } from './routines/shortage';
export { goOnInCallersMode } from './routines/stall';
export { currentModeOf, iplOf, isOnInterruptStack, makePsl, previousModeOf } from './routines/psl';
export { addUserServices, type UserServices } from './routines/user-services';
export { checkEventFlag, clearEventFlag, postEventFlag } from './sched/event-flags';
export { beginOwnership, endOwnership } from './sched/mutexes';
export { wake } from './sched/routines';
export { flipPriority } from './sched/priority-queues';
export { type Audience, broadcast, type RelayedBroadcast } from './terminal/broadcast';
export { ConsoleDialogue, type DialogueScreen } from './terminal/console-dialogue';
export { cursorKeyOf, KEY } from './terminal/keys';
export { READ_MODIFIER, TT, TT2 } from './terminal/modes';
export { OUTPUT_KINDS } from './terminal/screen';
export type { LoginRequest, RemoteLine } from './terminal/terminals';
export { delay, DELAY_FLAG, endDelay } from './timer/delay';
export * from './timer/time';
