// DCL, the command interpreter. Start at interpreter.ts.
export { dclFacility, startBatchDcl, startDcl } from './facility';
