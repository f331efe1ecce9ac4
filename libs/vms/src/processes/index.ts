// The system's own processes.
export { errfmtFacility, startErrfmt } from './errfmt/errfmt';
export { loginoutFacility } from './loginout/loginout';
export { opcomFacility, startOpcom } from './opcom/opcom';
export { JOB_FACILITIES } from './jobctl/facility';
export { networkProcessFacility } from './network/facility';
export { describePeerMessage } from './opcom/peers';
