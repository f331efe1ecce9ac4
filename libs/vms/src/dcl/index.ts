// DCL, the command interpreter. Start at interpreter.ts.
export { dclFacility, startDcl } from './facility';
