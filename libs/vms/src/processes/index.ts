// The system's own processes.
export { loginoutFacility } from './loginout/loginout';
