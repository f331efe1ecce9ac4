// What every debugger needs in order to stop a program, look at it and let it go on.
import type { Facility } from '../../exec';
import glue from './glue.mar';

export * from './attachment';
export * from './memory';
export * from './registers';
export * from './traps';

export const debugGlueFacility: Facility = { name: 'DEBUG_CONTROL', sources: [glue] };
