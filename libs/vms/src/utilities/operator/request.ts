// REQUEST: a message for the operators, which can wait for their answer.
import type { Command } from '../../cli';
import { ALL_OPERATOR_CLASSES, INHIBIT_MESSAGE, OPC, OPERATOR_REQUEST, VmsError } from '../../defs';
import { fao } from '../../exec';
import { putMessage, report } from '../../rtl';
import {
  awaitAnswer,
  classMask,
  longText,
  openAnswers,
  ownTerminal,
  sendToOpcom,
} from './opcom-dialogue';

export const request: Command = {
  name: 'REQUEST',
  help: `Sends a message to the operator terminals of the whole cluster, and to each node's OPERATOR.LOG.
Put it in quotation marks if it is more than one word.`,
  parameters: [{ name: 'Message' }],
  qualifiers: {
    REPLY: { help: 'Waits for an operator to answer. Ctrl/Y and then EXIT cancels the request.' },
    TO: {
      help: 'The operators to tell: CENTRAL, PRINTER, TAPES, DISKS, DEVICES, CARDS, NETWORK, CLUSTER, SECURITY, or OPER1 to OPER12. Default: all.',
      value: 'list',
    },
  },
  *run(frame, command) {
    const classes = classMask(command.list('TO')) || ALL_OPERATOR_CLASSES;
    const head = longText(OPERATOR_REQUEST.RQST | (classes << 8)) + longText(0);
    if (!command.has('REPLY')) return yield* sendToOpcom(frame, head + command.parameter(0));

    const channel = yield* openAnswers(frame);
    const text = [ownTerminal(frame), command.parameter(0)].filter(Boolean).join(', ');
    yield* sendToOpcom(frame, head + text, channel);
    yield* putMessage(frame, [
      fao('%OPCOM-S-OPRNOTIF, operator has been notified, !%T', frame.exec.timers.now),
    ]);
    for (;;) {
      const { status, lines } = yield* awaitAnswer(frame, channel);
      if (status === OPC.NOPERATOR) return yield* report(frame, new VmsError(status));
      yield* putMessage(frame, [`%OPCOM-S-OPREPLY, ${lines[0]}`, ...lines.slice(1)]);
      if (status !== OPC.RQSTPEND) return status | INHIBIT_MESSAGE;
    }
  },
};
