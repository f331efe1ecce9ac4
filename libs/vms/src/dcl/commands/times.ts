// Commands about time.
import { parseDeltaTime } from '../../cli';
import { delay, fao } from '../../exec';
import { putLines } from '../../rtl';
import type { BuiltIn } from '../session';

const wait: BuiltIn = {
  name: 'WAIT',
  help: 'Waits for hh:mm:ss.cc, or until Ctrl/Y.',
  parameters: [{ name: 'Time' }],
  keepsStatus: true,
  perform: ({ frame, session }, command) =>
    delay(frame, -parseDeltaTime(command.parameter(0)), () => session.isControlYPending),
};

const showTime: BuiltIn = {
  name: 'SHOW TIME',
  help: 'Shows the date and time.',
  perform: ({ frame }) => putLines(frame, [fao('  !20%D', frame.exec.timers.now)]),
};

export const TIME_COMMANDS = [wait, showTime, { ...showTime, name: 'SHOW DAYTIME' }];
