// Commands that decide what a procedure does next.
import { completions, Scanner, significantPart, syntaxError } from '../../cli';
import { CLI, SEVERITY } from '../../defs';
import { showStatus } from '../completion';
import { evaluate, takeExpression } from '../expression';
import { currentProcedure } from '../levels';
import { MAX_GOSUB_DEPTH } from '../limits';
import type { BuiltIn, Context } from '../session';
import { integerOf, isTrue } from '../values';

const COMMAND = { name: 'Command', form: 'rest', isOptional: true } as const;
const LABEL = { name: 'Label', form: 'name' } as const;
const ON_CONDITIONS = ['WARNING', 'ERROR', 'SEVERE_ERROR', 'CONTROL_Y'] as const;
const ON_SEVERITIES = {
  WARNING: SEVERITY.WARNING,
  ERROR: SEVERITY.ERROR,
  SEVERE_ERROR: SEVERITY.SEVERE,
} as const;

const withoutDollar = (command: string): string => command.replace(/^\$[ \t]*/, '');

function commandAfterThen(scanner: Scanner): string {
  if (scanner.word() !== 'THEN') throw syntaxError(CLI.NOTHEN);
  if (scanner.peek() === '') throw syntaxError(CLI.INSFPRM);
  return withoutDollar(scanner.rest());
}

/** A search that fails has read to the end of the procedure, which therefore exits. */
export function goTo(context: Context, text: string, missingStatus: number = CLI.USGOTO): void {
  const procedure = currentProcedure(context);
  const label = text.replace(/:$/, '');
  const line = procedure.findLabel(label);
  procedure.position = line ?? procedure.lines.length;
  if (line === undefined) throw syntaxError(missingStatus, label);
}

/** Goes on after the ENDIF of the block that the procedure is in, or after its ELSE if that is wanted. */
function skipBlock(context: Context, ...words: readonly ('ELSE' | 'ENDIF')[]): void {
  const procedure = currentProcedure(context);
  const found = procedure.findBlockEnd(...words);
  procedure.position =
    found?.blockWord === 'ELSE' ? found.start : (found?.end ?? procedure.lines.length);
  if (!found) throw syntaxError(CLI.INVIFNEST);
  context.session.level.isElseWanted = found.blockWord === 'ELSE';
}

const ifCommand: BuiltIn = {
  name: 'IF',
  help: `Obeys commands if an expression is true: an odd number, or a string that starts with T or Y.
IF expression THEN command is one line. In a procedure, IF expression may instead be followed by a THEN line, an optional ELSE line, and ENDIF.`,
  parameters: [{ name: 'Expression', form: 'rest' }],
  keepsStatus: true,
  *perform(context, command) {
    const { level } = context.session;
    const scanner = new Scanner(command.parameter(0));
    level.condition = undefined;
    const truth = isTrue(yield* takeExpression(context, scanner));
    if (scanner.peek() === '' && level.procedure) level.condition = truth;
    else {
      const consequence = commandAfterThen(scanner);
      if (truth) level.pendingCommand = consequence;
    }
  },
};

const then: BuiltIn = {
  name: 'THEN',
  help: 'Starts the commands that are obeyed if the IF on the line before was true.',
  parameters: [COMMAND],
  keepsStatus: true,
  perform(context, command) {
    const { level } = context.session;
    const { condition } = level;
    level.condition = undefined;
    if (condition === true) level.pendingCommand = withoutDollar(command.parameter(0));
    else if (condition === false) skipBlock(context, 'ELSE', 'ENDIF');
    // With no IF, or one whose expression was wrong, neither branch is taken.
    else if (!level.procedure) throw syntaxError(CLI.INVIFNEST);
    else skipBlock(context, 'ENDIF');
  },
};

const elseCommand: BuiltIn = {
  name: 'ELSE',
  help: 'Starts the commands that are obeyed if a block IF was false.',
  parameters: [COMMAND],
  keepsStatus: true,
  perform(context, command) {
    const { level } = context.session;
    if (!level.isElseWanted) return skipBlock(context, 'ENDIF');
    level.isElseWanted = false;
    level.pendingCommand = withoutDollar(command.parameter(0));
  },
};

const endIf: BuiltIn = {
  name: 'ENDIF',
  help: 'Ends a block IF.',
  keepsStatus: true,
  perform: (context) => void currentProcedure(context),
};

const goto: BuiltIn = {
  name: 'GOTO',
  help: 'Goes on from a label in the procedure.',
  parameters: [LABEL],
  keepsStatus: true,
  perform: (context, command) => goTo(context, command.parameter(0)),
};

const gosub: BuiltIn = {
  name: 'GOSUB',
  help: 'Goes to a label, at the same command level, until a RETURN.',
  parameters: [LABEL],
  keepsStatus: true,
  perform(context, command) {
    const { gosubReturns } = context.session.level;
    const { position } = currentProcedure(context);
    if (gosubReturns.length === MAX_GOSUB_DEPTH) throw syntaxError(CLI.GOSUBMAX);
    goTo(context, command.parameter(0), CLI.USGOSUB);
    gosubReturns.push(position);
  },
};

const returnCommand: BuiltIn = {
  name: 'RETURN',
  help: 'Goes back to the command after the last GOSUB, with the given status or else $STATUS.',
  parameters: [{ name: 'Status', form: 'rest', isOptional: true }],
  keepsStatus: true,
  *perform(context, command) {
    const text = command.parameter(0);
    const status = text === '' ? undefined : integerOf(yield* evaluate(context, text));
    const position = context.session.level.gosubReturns.pop();
    if (position === undefined) throw syntaxError(CLI.BADRET);
    currentProcedure(context).position = position;
    if (status !== undefined) yield* showStatus(context, status);
    return status;
  },
};

const on: BuiltIn = {
  name: 'ON',
  help: `Says what a procedure does when a command fails, or at Ctrl/Y.
ON WARNING, ERROR or SEVERE_ERROR THEN command is obeyed once, for a status that severe or worse; then the default, ON ERROR THEN EXIT, is back. ON CONTROL_Y THEN command stays in force.`,
  parameters: [{ name: 'Condition THEN command', form: 'rest' }],
  perform({ session: { level } }, command) {
    const scanner = new Scanner(command.parameter(0));
    const word = scanner.word();
    const [condition] = completions(significantPart(word, ON_CONDITIONS), ON_CONDITIONS);
    if (condition === undefined) throw syntaxError(CLI.ONERR, word);
    const action = commandAfterThen(scanner);
    if (!level.procedure) return;
    if (condition === 'CONTROL_Y') level.controlYCommand = action;
    else
      [level.errorAction, level.checksErrors] = [
        { severity: ON_SEVERITIES[condition], command: action },
        true,
      ];
  },
};

export const FLOW_COMMANDS = [ifCommand, then, elseCommand, endIf, goto, gosub, returnCommand, on];
