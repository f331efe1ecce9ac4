// The executive's own facilities, in the order in which they start and run a process down.
import { defineCells, long, PARAMETER_CELLS } from '../../defs';
import { astFacility } from '../ast/delivery';
import { exceptionFacility } from '../conditions/exceptions';
import { conditionFacility } from '../conditions/search';
import { diskFacility } from '../disk/driver';
import { formatFacility } from '../fao/services';
import { completionFacility } from '../io/completion';
import { forkFacility } from '../io/fork';
import { ioRoutineFacility } from '../io/routines';
import { ioServiceFacility } from '../io/services';
import { mailboxFacility } from '../mailbox/services';
import { memoryFacility } from '../memory/facility';
import { spareEntryFacility } from '../memory/spare-entries';
import { logicalNameFacility } from '../names/services';
import { poolFacility } from '../pool/routines';
import { printerFacility } from '../printer/driver';
import { attributeFacility } from '../process/attributes';
import { controlFacility } from '../process/control';
import { creationFacility } from '../process/creation';
import { deletionFacility } from '../process/deletion';
import { getjpiFacility } from '../process/getjpi';
import { imageExitFacility } from '../process/image-exit';
import { pidFacility } from '../process/pid-routines';
import { rightsFacility } from '../process/rights';
import { errorLogFacility } from '../reporting/error-log';
import { operatorMailboxFacility } from '../reporting/operator-mailbox';
import { allocationFacility } from '../routines/allocation';
import { changeModeFacility } from '../routines/change-mode';
import type { Facility } from '../routines/facility';
import { commonEventFacility } from '../sched/common-events';
import { eventFlagFacility } from '../sched/event-flags';
import { mutexFacility } from '../sched/mutexes';
import { schedulerFacility } from '../sched/routines';
import { swapperFacility } from '../swapper/swapper';
import { terminalFacility } from '../terminal/terminals';
import { clockFacility } from '../timer/interrupts';
import { timeServiceFacility } from '../timer/services';
import init from './init.mar';
import { powerFacility } from './power';
import { BOOT_CELLS } from './restart-block';

/** A longword that the executive leaves to the site's own kernel-mode programs. */
const SITE_CELLS = defineCells({ site: [long, 'EXE$GL_SITESPEC'] });

export const EXECUTIVE_FACILITIES: readonly Facility[] = [
  { name: 'PARAMETERS', cells: [PARAMETER_CELLS, SITE_CELLS, BOOT_CELLS], sources: [init] },
  changeModeFacility,
  memoryFacility,
  spareEntryFacility,
  swapperFacility,
  poolFacility,
  schedulerFacility,
  mutexFacility,
  allocationFacility,
  eventFlagFacility,
  commonEventFacility,
  astFacility,
  exceptionFacility,
  conditionFacility,
  clockFacility,
  timeServiceFacility,
  forkFacility,
  completionFacility,
  ioServiceFacility,
  ioRoutineFacility,
  mailboxFacility,
  operatorMailboxFacility,
  errorLogFacility,
  diskFacility,
  printerFacility,
  terminalFacility,
  logicalNameFacility,
  creationFacility,
  imageExitFacility,
  deletionFacility,
  controlFacility,
  attributeFacility,
  rightsFacility,
  getjpiFacility,
  pidFacility,
  formatFacility,
  powerFacility,
];
