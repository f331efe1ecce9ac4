// The executive's own facilities, in the order in which they start and run a process down.
import { defineCells, long, PARAMETER_CELLS } from '../../defs';
import { astFacility } from '../ast/delivery';
import { exceptionFacility } from '../conditions/exceptions';
import { conditionFacility } from '../conditions/search';
import { formatFacility } from '../fao/services';
import { completionFacility } from '../io/completion';
import { forkFacility } from '../io/fork';
import { ioServiceFacility } from '../io/services';
import { memoryFacility } from '../memory/services';
import { logicalNameFacility } from '../names/logical-names';
import { poolFacility } from '../pool/pool';
import { lifeCycleFacility } from '../process/life-cycle';
import { processServiceFacility } from '../process/services';
import { changeModeFacility } from '../routines/change-mode';
import type { Facility } from '../routines/facility';
import { eventFlagFacility } from '../sched/event-flags';
import { schedulerFacility } from '../sched/routines';
import { terminalFacility } from '../terminal/terminals';
import { clockFacility } from '../timer/interrupts';
import { timeServiceFacility } from '../timer/services';

/** A longword that the executive leaves to the site's own kernel-mode programs. */
const SITE_CELLS = defineCells({ site: [long, 'EXE$GL_SITESPEC'] });

export const EXECUTIVE_FACILITIES: readonly Facility[] = [
  { name: 'PARAMETERS', cells: [PARAMETER_CELLS, SITE_CELLS] },
  changeModeFacility,
  memoryFacility,
  poolFacility,
  schedulerFacility,
  eventFlagFacility,
  astFacility,
  exceptionFacility,
  conditionFacility,
  clockFacility,
  timeServiceFacility,
  forkFacility,
  completionFacility,
  ioServiceFacility,
  terminalFacility,
  logicalNameFacility,
  lifeCycleFacility,
  processServiceFacility,
  formatFacility,
];
