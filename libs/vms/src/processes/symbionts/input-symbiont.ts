// The input symbiont. It reads one deck from the card reader, and for each job in it checks the user's
// password, copies the cards to a command file, and submits that. Its complaints go to the operator.
//
//   $ JOB STUDENT /NAME=PAYROLL
//   $ PASSWORD STUDENT
//   $ ... the job's commands and data ...
//   $ EOJ
import { logIn } from '../../authorization';
import { parseCommand, type Syntax, withoutComment } from '../../cli';
import { IO_FUNCTION, SS, textOf, VmsError } from '../../defs';
import { type Frame, type Routine, SYSTEM_IDENTITY, tellOperator } from '../../exec';
import { createFile, deleteFile, formatSpec, parseSpec } from '../../files';
import { askJobController } from '../../queues';
import { check, encodeText, failure, IO_FLAG, linesOf } from '../../rtl';
import { batchItems, BATCH_QUALIFIERS } from '../../utilities';
import { CARD_READER } from './card-reader';

const CARD_BYTES = 256;
const JOB_CARD = /^\$\s*JOB(?=[\s/]|$)/i;
const PASSWORD_CARD = /^\$\s*PASS(?:W(?:O(?:RD?)?)?)?(?:\s+(\S+))?\s*$/i;
const EOJ_CARD = /^\$\s*EOJ\s*(!.*)?$/i;

const JOB_SYNTAX: Syntax = {
  name: 'JOB',
  help: 'The first card of a job.',
  parameters: [{ name: 'Username' }],
  qualifiers: BATCH_QUALIFIERS,
};

function* readDeck(frame: Frame): Routine<string[]> {
  const channel = new Uint16Array(1);
  check(yield* frame.call('SYS$ASSIGN', `_${CARD_READER}`, new Uint8Array(channel.buffer), 0, 0));
  for (const cards: string[] = []; ;) {
    const [buffer, statusBlock] = [new Uint8Array(CARD_BYTES), new Uint16Array(4)];
    const request = [IO_FLAG, channel[0], IO_FUNCTION.READVBLK, new Uint8Array(statusBlock.buffer)];
    check(yield* frame.call('SYS$QIOW', ...request, 0, 0, buffer, buffer.length, 0, 0, 0, 0));
    if (statusBlock[0] === SS.ENDOFFILE) return cards;
    cards.push(textOf(buffer.subarray(0, statusBlock[1])));
  }
}

/** A job ends at $EOJ, at the next $JOB, or with the deck. Blank cards between jobs are skipped. */
function jobsIn(deck: readonly string[]): string[][] {
  const jobs: string[][] = [[]];
  for (const card of deck) {
    if (JOB_CARD.test(card)) jobs.push([card]);
    else if (EOJ_CARD.test(card)) jobs.push([]);
    else if (card.trim() !== '' || jobs[jobs.length - 1].length > 0)
      jobs[jobs.length - 1].push(card);
  }
  return jobs.filter(({ length }) => length > 0);
}

function* submit(frame: Frame, [jobCard, passwordCard = '', ...cards]: string[]): Routine {
  if (!JOB_CARD.test(jobCard))
    throw failure('%INPSMB-E-JOBCARD, cards without a JOB card were skipped', SS.BADPARAM);
  const command = parseCommand(withoutComment(jobCard.slice(1)).trim(), [JOB_SYNTAX]);
  const username = command.parameter(0);
  const match = PASSWORD_CARD.exec(passwordCard);
  if (!match)
    throw failure(`%INPSMB-E-PASSCARD, no PASSWORD card follows JOB ${username}`, SS.BADPARAM);
  const password = (match[1] ?? '').toUpperCase();
  yield* logIn(frame, { username, password, kind: 'batch', source: CARD_READER });
  const items = batchItems(frame, command);
  const file = yield* createFile(frame, parseSpec(frame, 'INPBATCH.COM'), encodeText(cards));
  try {
    const input = { FILE_SPECIFICATION: formatSpec(file), DELETE_FILE: items.DELETE_FILE ?? true };
    yield* askJobController(frame, 'ENTER_FILE', { ...items, ...input });
  } catch (error) {
    yield* deleteFile(frame, file);
    throw error;
  }
}

export function* readDecks(frame: Frame): Routine {
  const { exec, pcb } = frame;
  for (const job of jobsIn(yield* readDeck(frame))) {
    try {
      yield* submit(frame, job);
    } catch (error) {
      if (!(error instanceof VmsError)) throw error;
      const heading = `%INPSMB-E-ENTFIL, a job in ${CARD_READER} was not submitted`;
      tellOperator(exec, [heading, ...linesOf(error)].join('\r\n'), { classes: ['CARDS'] });
    }
    exec.processes.setIdentity(pcb, SYSTEM_IDENTITY);
  }
  yield* frame.call('SYS$EXIT', SS.NORMAL);
}
