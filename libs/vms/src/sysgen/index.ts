// System parameters as users change them: the SYSGEN utility, and what SYSBOOT shares with it.
export { writeCurrent } from './current';
export {
  type Baseline,
  CURRENT_FILE_NAME,
  currentFileDirectory,
  decodeCurrent,
  decodeParameters,
} from './parameter-file';
export { bootProblem, sysgen, sysgenFacility } from './utility';
export { type Edit, EDITS, WorkArea } from './work-area';
