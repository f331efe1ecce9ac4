// ANALYZE/SYSTEM and ANALYZE/CRASH_DUMP: choose a machine, and obey commands about it.
import { type Command, commandLoop, type ParsedCommand } from '../../cli';
import { decodeDump, liveMachine } from '../../crash';
import { DUMP_FILE_NAME, printable, PRV, SS, VmsError } from '../../defs';
import { type Facility, formatTime, type Frame, procedure, type Routine } from '../../exec';
import { parseSpec } from '../../files';
import { failure, getLine, type KeyMeaning, putLines, putMessage, report } from '../../rtl';
import { readInput } from '../file-access';
import { type SdaCommand, sdaError } from './command';
import { COMMANDS, exit, repeat, withTrailingQualifiers } from './commands';
import { CONTROL_C_ROUTINES, ControlC } from './control-c';
import { Session } from './session';

const PROMPT = 'SDA> ';
const KEYPAD_0 = '\x1bOp';

const meaningOf = (key: string): KeyMeaning | undefined =>
  key === KEYPAD_0 ? { text: 'REPEAT', erases: true, terminates: true, echoes: true } : undefined;

function* converse(frame: Frame, session: Session): Routine {
  const { output } = session;
  const controlC = new ControlC(frame);
  output.isInterrupted = (): boolean => controlC.wasTyped;
  let last: ParsedCommand<SdaCommand> | undefined;
  function* obey(typed: ParsedCommand<SdaCommand>): Routine<'exit' | void> {
    yield* output.log(frame, [PROMPT + typed.line]);
    if (typed.definition === exit) return 'exit';
    const command = (last = typed.definition === repeat ? last : withTrailingQualifiers(typed));
    if (!command) throw sdaError('NOCMD, there is no command to repeat');
    const { show, act } = command.definition;
    yield* controlC.expect();
    session.forgetContext();
    if (act) yield* act(session, command, frame);
    if (show) yield* output.show(frame, () => show(session, command));
  }
  yield* commandLoop(frame, PROMPT, COMMANDS, obey, meaningOf);
  yield* output.close(frame, 'listing');
  yield* output.close(frame, 'log');
}

function* analyzeDump(frame: Frame, name: string): Routine {
  const { bytes, header } = yield* readInput(
    frame,
    'SDA-F',
    parseSpec(frame, name, DUMP_FILE_NAME),
  );
  yield* putLines(frame, ['VAX/VMS System dump analyzer', '']);
  const dump = decodeDump(bytes);
  const { crash, missingCount, storedCount, symbols } = dump;
  const warnings: string[] = [];
  if (missingCount > 0) {
    const kept = storedCount - missingCount;
    warnings.push(
      `%SDA-W-SHORTDUMP, the dump only contains ${kept} out of ${storedCount} pages of physical memory`,
    );
  }
  if (symbols.get('SYS$K_VERSION') !== frame.exec.symbol('SYS$K_VERSION') >>> 0)
    warnings.push(
      '%SDA-W-OTHERSYS, the dump is of another release, whose blocks may be laid out differently',
    );
  yield* putMessage(frame, warnings);
  yield* putLines(frame, [
    `Dump taken on ${formatTime(crash.time) ?? 'an unknown date'}`,
    printable(crash.reason),
    '',
  ]);
  yield* converse(
    frame,
    new Session(dump, { ...dump, file: bytes, protection: header?.protection }),
  );
}

function* analyzeRunning(frame: Frame): Routine {
  if (!frame.hasPrivilege(PRV.CMKRNL))
    throw failure(
      '%SDA-F-NOCMKRNL, examining the running system requires CMKRNL privilege',
      new VmsError(SS.NOPRIV),
    );
  yield* putLines(frame, ['VAX/VMS System Analyzer', '']);
  yield* converse(frame, new Session(liveMachine(frame.exec)));
}

export const analyzeCrashDump: Command = {
  name: 'ANALYZE/CRASH_DUMP',
  help: "Starts the system dump analyzer, SDA, on a crash dump (.DMP).\nThis node's last is SYS$SYSTEM:SYSDUMP.DMP, and OSI$LABS has some to practise on. SDA has a HELP of its own.",
  parameters: [{ name: 'Dump_file' }],
  run: (frame, command) => analyzeDump(frame, command.parameter(0)),
};

export const analyzeSystem: Command = {
  name: 'ANALYZE/SYSTEM',
  help: 'Starts the system dump analyzer, SDA, on the running system. It needs CMKRNL.\nSDA has a HELP of its own.',
  run: analyzeRunning,
};

/** RUN SYS$SYSTEM:SDA asks which machine. An asterisk means the running one. */
function* start(frame: Frame): Routine<number> {
  try {
    const name = yield* getLine(frame, 'Enter name of dump file > ');
    if (name === undefined) return SS.NORMAL;
    yield* name.trim() === '*'
      ? analyzeRunning(frame)
      : analyzeDump(frame, name.trim() || 'SYS$SYSTEM:');
    return SS.NORMAL;
  } catch (error) {
    return yield* report(frame, error);
  }
}

export const sdaFacility: Facility = {
  name: 'SDA',
  routines: { SDA$START: procedure(start), ...CONTROL_C_ROUTINES },
};
