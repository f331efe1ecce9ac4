// The commands that write files: COPY, SET OUTPUT and SET LOG.
import { DUMP_FILE_NAME } from '../../defs';
import { isDiskFile, parseSpec } from '../../files';
import { writeOutput } from '../file-access';
import { type SdaCommand, sdaError } from './command';

const FILE = [{ name: 'File' }];

export const copy: SdaCommand = {
  name: 'COPY',
  help: 'Saves the dump in another file, since the next crash will overwrite SYSDUMP.DMP.',
  parameters: FILE,
  *act({ dump }, command, frame) {
    if (!dump) throw sdaError('CMDNOTVLD, command not valid on the running system');
    const spec = parseSpec(frame, command.parameter(0), DUMP_FILE_NAME);
    if (!isDiskFile(spec)) throw sdaError('NOTDISK, a dump can be copied only to a disk file');
    yield* writeOutput(frame, 'SDA-E', spec, dump.file, { protection: dump.protection });
  },
};

export const setOutput: SdaCommand = {
  name: 'SET OUTPUT',
  help: 'Sends displays to a file (.LIS) or a device. SET OUTPUT TT closes the file and brings them back.',
  parameters: FILE,
  act: ({ output }, command, frame) => output.open(frame, 'listing', command.parameter(0)),
};

export const setLog: SdaCommand = {
  name: 'SET LOG',
  help: 'Keeps a copy of commands and displays in a file (.LOG).',
  parameters: FILE,
  act: ({ output }, command, frame) => output.open(frame, 'log', command.parameter(0)),
};

export const setNoLog: SdaCommand = {
  name: 'SET NOLOG',
  help: 'Closes the file of SET LOG.',
  act: ({ output }, _, frame) => output.close(frame, 'log'),
};
