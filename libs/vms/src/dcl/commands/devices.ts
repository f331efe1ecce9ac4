// ALLOCATE and DEALLOCATE. They run in supervisor mode, so that an allocation outlasts any image.
import { Mode } from '@vaxcluster/vax';
import { syntaxError } from '../../cli';
import { CLI, textOf } from '../../defs';
import { check, putMessage } from '../../rtl';
import type { BuiltIn } from '../session';

const allocate: BuiltIn = {
  name: 'ALLOCATE',
  help: 'Keeps a device for your process alone, and may give it a logical name.',
  parameters: [{ name: 'Device' }, { name: 'Log_Name', isOptional: true }],
  qualifiers: { LOG: { help: 'With NO, does not say which device was allocated.' } },
  *perform({ frame }, command) {
    const [length, name] = [new Uint8Array(2), new Uint8Array(64)];
    check(yield* frame.call('SYS$ALLOC', command.parameter(0), length, { describe: name }, 0, 0));
    const device = textOf(name.subarray(0, length[0]));
    const logicalName = command.parameter(1).replace(/:$/, '');
    if (logicalName !== '')
      check(frame.exec.logicalNames.define('process', logicalName, device, Mode.supervisor));
    if (command.has('LOG', true)) yield* putMessage(frame, [`%DCL-I-ALLOC, ${device} allocated`]);
  },
};

const deallocate: BuiltIn = {
  name: 'DEALLOCATE',
  help: 'Gives up a device that you have allocated.',
  parameters: [{ name: 'Device', isOptional: true }],
  qualifiers: { ALL: { help: 'Gives up every one.' } },
  *perform({ frame }, command) {
    if (!command.has('ALL') && command.parameter(0) === '') throw syntaxError(CLI.INSFPRM);
    check(yield* frame.call('SYS$DALLOC', command.has('ALL') ? 0 : command.parameter(0), 0));
  },
};

export const DEVICE_COMMANDS = [allocate, deallocate];
