// REPLY: the operator's command. It answers requests and controls OPCOM, or sends a broadcast.
import { type Command, integerIn, type ParsedCommand, syntaxError } from '../../cli';
import {
  ALL_OPERATOR_CLASSES,
  ascic,
  CLI,
  LOG_ACTION,
  OPC,
  OPERATOR_ENABLING,
  OPERATOR_REQUEST,
  OPERATOR_TEXT_OFFSET,
  PRV,
  SS,
  VmsError,
} from '../../defs';
import type { Frame, Routine } from '../../exec';
import { check, failure } from '../../rtl';
import { awaitAnswer, classMask, longText, openAnswers, sendToOpcom } from './opcom-dialogue';
import { BROADCAST_QUALIFIERS, sendBroadcast } from './reply-broadcast';

const { TERME, LOGI, REPLY, STATUS } = OPERATOR_REQUEST;
const ANSWERS = { TO: OPC.RQSTCMPLTE, PENDING: OPC.RQSTPEND, ABORT: OPC.RQSTABORT } as const;
const AUDIENCES = ['ALL', 'USERNAME', 'TERMINAL'];
const ACTIONS = [...AUDIENCES, ...Object.keys(ANSWERS), 'ENABLE', 'DISABLE', 'STATUS', 'LOG'];
const MAX_REQUEST_NUMBER = 2 ** 31 - 1;

/** The operator is the terminal that SYS$COMMAND leads to, or else the process's own. */
function terminalFields({ exec, pcb }: Frame): string {
  const command = exec.logicalNames.find('SYS$COMMAND')?.entry.translation ?? '';
  const [, controller = 'NLA', unit = '0'] =
    [command, pcb.terminal].map((name) => /^_*([A-Z]{3})(\d{1,4}):?$/.exec(name)).find(Boolean) ??
    [];
  return longText(Number(unit)).slice(0, 2) + ascic(controller);
}

/** The first two longwords of the message to OPCOM. */
function headFor(command: ParsedCommand, action: string): [head: number, id: number] {
  const classes = (): number => classMask(command.list(action)) || ALL_OPERATOR_CLASSES;
  const { ENABLE, TEMPORARY } = OPERATOR_ENABLING;
  if (action === 'ENABLE')
    return [TERME | ((command.has('TEMPORARY') ? TEMPORARY : ENABLE) << 8), classes()];
  if (action === 'DISABLE') return [TERME, classes()];
  if (action === 'STATUS') return [STATUS, 0];
  if (action === 'LOG')
    return [LOGI, command.has('LOG') ? LOG_ACTION.INITLOG : LOG_ACTION.CLOSELOG];
  const number = integerIn(command.value(action) ?? '', 1, MAX_REQUEST_NUMBER);
  return [REPLY | (ANSWERS[action as keyof typeof ANSWERS] << 16), number];
}

function* tellOpcom(frame: Frame, command: ParsedCommand, action: string): Routine {
  const fields = headFor(command, action).map(longText).join('') + terminalFields(frame);
  const message = fields.padEnd(OPERATOR_TEXT_OFFSET.reply, '\0') + command.parameter(0);
  const channel = yield* openAnswers(frame);
  yield* sendToOpcom(frame, message, channel);
  check((yield* awaitAnswer(frame, channel)).status);
}

export const reply: Command = {
  name: 'REPLY',
  help: `Answers a request, makes this terminal an operator's, controls OPERATOR.LOG, or broadcasts a message.
It needs OPER. OPA0 is an operator's terminal from the start.`,
  parameters: [{ name: 'Message', isOptional: true }],
  qualifiers: {
    ENABLE: {
      help: "Shows operators' messages here: all, or those of the classes in HELP REQUEST.",
      value: 'optional list',
    },
    DISABLE: { help: 'Stops showing them.', value: 'optional list' },
    TEMPORARY: { help: 'With /ENABLE, only until you log out.' },
    STATUS: { help: 'Shows the classes enabled here, and the requests that wait.' },
    TO: { help: 'Completes the request with this number.', value: 'required' },
    PENDING: { help: 'Answers a request, which goes on waiting.', value: 'required' },
    ABORT: { help: 'Refuses a request.', value: 'required' },
    LOG: { help: "Starts a new version of this node's OPERATOR.LOG. /NOLOG closes it." },
    ...BROADCAST_QUALIFIERS,
  },
  *run(frame, command) {
    const [action, other] = ACTIONS.filter((name) =>
      name === 'LOG' ? command.uses.has(name) : command.has(name),
    );
    if (other) throw syntaxError(CLI.CONFLICT, other);
    if (!action) {
      const choices = ACTIONS.map((name) => `/${name}`).join(', ');
      throw failure(`%REPLY-W-NOACTION, give one of ${choices}`, SS.INSFARG);
    }
    if (!frame.hasPrivilege(PRV.OPER)) throw new VmsError(SS.NOOPER);
    yield* AUDIENCES.includes(action)
      ? sendBroadcast(frame, command)
      : tellOpcom(frame, command, action);
  },
};
