// SET TIME, by $SETIME.
import { type Command, parseAbsoluteTime } from '../../cli';
import { succeeded, VmsError } from '../../defs';
import { failure } from '../../rtl';

export const setTime: Command = {
  name: 'SET TIME',
  help: "With =time, sets this node's clock. Alone, sets it from the host's again. Needs OPER and LOG_IO.",
  parameters: [{ name: 'Time', isOptional: true }],
  *run(frame, command) {
    const text = command.parameter(0);
    const time = text && BigInt64Array.of(parseAbsoluteTime(text, frame.exec.timers.now));
    const status = yield* frame.call('SYS$SETIME', time ? new Uint8Array(time.buffer) : 0);
    if (!succeeded(status))
      throw failure('%SET-E-NOTSET, error modifying time', new VmsError(status));
  },
};
