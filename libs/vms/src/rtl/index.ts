// The run-time library: the routines that programs call (routines/), and the record I/O and messages that DCL and the utilities share with them.
export { CLI_AREA, cliArea, commandLine, MAX_COMMAND_LENGTH, setCommandLine } from './command-line';
export {
  drawOnDevice,
  endLineOnDevice,
  IO_FLAG,
  keyTypedAhead,
  readDevice,
  readKey,
  type KeyMeaning,
  type ReadOptions,
  type TypedLine,
} from './device-io';
export * from './failure';
export * from './keys';
export { longArgument, setOptionalLong } from './routines/arguments';
export { readFloat } from './routines/floating';
export { giveText, textArgument } from './routines/descriptors';
export { libraryFacility } from './routines/facility';
export { RecordFormat } from './record-format';
export * from './records';
export { putMessage, report } from './report';
export { checkTextSize } from '../files';
export { encodeText, linesIn, type Stream } from './streams';
export * from './processes';
export * from './items';
