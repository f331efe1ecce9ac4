// PATCH's command loop. All that is typed and shown goes to the journal too.
import { helpText, readCommandLine } from '../../cli';
import {
  atOnce,
  COMMON_VERBS,
  complain,
  Complaint,
  messageFor,
  outermost,
  parseVerb,
  readCommandFile,
  splitAt,
  takes,
  withoutRemark,
} from '../../debuggers';
import { INHIBIT_MESSAGE, SEVERITY, SS } from '../../defs';
import type { Routine } from '../../exec';
import { getLine, putLines, putRecords, standardStream, type Stream } from '../../rtl';
import { CHANGE_VERBS } from './change-verbs';
import { CONTROL_VERBS, ECO_COMPLAINTS } from './control-verbs';
import type { Operands, Session, Verb } from './session';

const PATCH_FACILITY = 109;
const FAILED = INHIBIT_MESSAGE | (PATCH_FACILITY << 16) | SEVERITY.ERROR;
const MAX_LIST_ITEMS = 256;
const MAX_COMMAND_FILES = 64;

const VERBS: readonly Verb[] = [
  ...CHANGE_VERBS,
  ...CONTROL_VERBS,
  ...COMMON_VERBS.map((verb): Verb => ({
    ...verb,
    obey: ({ inspector }, command) => verb.answer(inspector, command),
  })),
  { name: 'EXIT', help: 'Ends a list of contents or, as Ctrl/Z does, PATCH.', obey: () => [] },
  {
    name: 'HELP',
    help: 'Explains a command. @FILE obeys the commands in a file.',
    parameters: takes('Topic', true),
    obey: (_, { text }) => helpText(VERBS, text),
  },
];

/** A file that CREATE wrote starts with the DCL command, which is not for PATCH. */
export const withoutDcl = (lines: readonly string[]): string[] =>
  lines.filter((line) => !line.startsWith('$'));

export class Dialogue {
  /** The lines of the command that is being obeyed. */
  private typed: string[] = [];
  private isFromFile = false;
  private fileCount = 0;

  /** `script` is what is left of the command files, which comes before SYS$INPUT. */
  constructor(
    private readonly session: Session,
    private readonly journal: Stream | undefined,
    private script: string[],
  ) {}

  *say(lines: readonly string[]): Routine {
    yield* putLines(this.session.frame, lines);
    yield* this.record(lines);
  }

  /** Gives PATCH's status. */
  *run(): Routine<number> {
    const { session } = this;
    const isTerminal =
      (yield* standardStream(session.frame, 'SYS$INPUT', 'read')).draw !== undefined;
    for (;;) {
      try {
        if ((yield* this.obeyNext()) === 'exit') return SS.NORMAL;
      } catch (error) {
        yield* this.say(messageFor('PATCH', error));
        if (isTerminal && !this.isFromFile && error instanceof Complaint) continue;
        // With nobody to see the error, a later UPDATE would write half a patch.
        if (error instanceof Complaint && ECO_COMPLAINTS.includes(error.ident))
          Object.assign(session, { isSkipping: true, ecoLevel: undefined });
        else if (!isTerminal || this.isFromFile || this.typed.length === 0) return FAILED;
      }
    }
  }

  private *record(lines: readonly string[]): Routine {
    if (this.journal) yield* putRecords(this.session.frame, this.journal, lines);
  }

  private *read(prompt: string): Routine<string | undefined> {
    const { frame } = this.session;
    this.isFromFile = this.script.length > 0;
    if (this.isFromFile) yield;
    const line = yield* readCommandLine(
      (shown) => (this.script.length > 0 ? atOnce(this.script.shift()) : getLine(frame, shown)),
      prompt,
    );
    if (line === undefined) return undefined;
    this.typed.push(line);
    yield* this.record([prompt + line]);
    return withoutRemark(line);
  }

  private *obeyNext(): Routine<'exit' | void> {
    const { session } = this;
    this.typed = [];
    const line = yield* this.read('PATCH>');
    if (line === undefined) return 'exit';
    if (line === '') return;
    if (line.startsWith('@')) return yield* this.include(line.slice(1));
    const [verb, command] = parseVerb(line, VERBS);
    const operands = yield* this.gather(verb, command.text);
    if (session.isSkipping && !verb.endsSkipping && verb.name !== 'EXIT') return;
    const { commandFile, frame } = session;
    const outcome = verb.obey(session, { ...command, ...operands }) ?? [];
    yield* this.say(('next' in outcome ? yield* outcome : outcome) ?? []);
    if (commandFile && verb.name !== 'HELP') yield* putRecords(frame, commandFile, this.typed);
    if (verb.name === 'EXIT') return 'exit';
  }

  private *include(file: string): Routine {
    const { frame } = this.session;
    if (++this.fileCount > MAX_COMMAND_FILES)
      complain('TOOMANY', `one session reads at most ${MAX_COMMAND_FILES} command files`);
    this.script = [...withoutDcl(yield* readCommandFile(frame, 'PATCH', file)), ...this.script];
  }

  /** Asks for whatever the command's own line has left out. On that line, a blank parts old from new. */
  private *gather({ lists = [] }: Verb, text: string): Routine<Operands> {
    const operands = { location: '', old: [] as string[], fresh: [] as string[] };
    if (lists.length === 0) return operands;
    const [location, ...rest] = splitAt(text || (yield* this.required('LOC>  ')), '=');
    const contents = rest.join('=');
    const gap = lists.length > 1 ? outermost(contents).search(/(?<=[\w#$])\s+[\w#$^]/) : -1;
    const given = gap < 0 ? [contents] : [contents.slice(0, gap), contents.slice(gap)];
    for (const [index, list] of lists.entries()) {
      const items = given[index] ? splitAt(given[index], ',') : yield* this.askFor(list);
      operands[list === 'NEW' ? 'fresh' : 'old'] = items;
    }
    return { ...operands, location };
  }

  private *askFor(list: string): Routine<string[]> {
    const items: string[] = [];
    while (list !== 'OLD1' || items.length === 0) {
      const line = yield* this.required(`${list.slice(0, 3)}>  `);
      if (/^EXIT?$/i.test(line)) break;
      if (line !== '' && items.length <= MAX_LIST_ITEMS) items.push(...splitAt(line, ','));
    }
    if (items.length === 0 || items.length > MAX_LIST_ITEMS)
      complain('BADLIST', `a list has from 1 to ${MAX_LIST_ITEMS} items`);
    return items;
  }

  private *required(prompt: string): Routine<string> {
    return (yield* this.read(prompt)) ?? complain('NEEDMORE', 'the input ends in mid-command');
  }
}
