// LOCKLAB: the lock services by hand. It is an ordinary user-mode image, so its locks go when it exits.
import { type Command, commandLoop, helpText, type Syntax } from '../../cli';
import { putLines } from '../../rtl';
import { showLocks, showResource } from './displays';
import { Notebook } from './notebook';
import { type Action, cancel, convert, dequeue, enqueue } from './requests';

const LOCK = { name: 'Lock' };
const MODE = { name: 'Mode' };

const NAME_QUALIFIERS = {
  PARENT: { help: 'The lock of yours under which the resource lies.', value: 'required' },
  SYSTEM: { help: "A system-wide name, in place of one in your group's name space." },
} as const;

const REQUEST_QUALIFIERS = {
  BLOCKING: { help: 'Say when the lock is in the way of a request. This is the default.' },
  FLAGS: { help: 'Any of SYNCSTS, NODLCKWT, NODLCKBLK, EXPEDITE and QUECVT.', value: 'list' },
  QUEUE: { help: 'With /NOQUEUE, a request that would have to wait is refused.' },
  VALUE: {
    help: 'Read the value block or, converting down from PW or EX, write this text to it.',
    value: 'optional',
  },
  WAIT: { help: 'Read no more commands until the request is complete.' },
} as const;

const COMMANDS: readonly (Syntax & { readonly act?: Action })[] = [
  {
    name: 'ENQ',
    help: 'Asks for a new lock in mode NL, CR, CW, PR, PW or EX.\nOther commands know the lock by its number, or by the name of its resource.',
    parameters: [{ name: 'Resource' }, MODE],
    qualifiers: { ...NAME_QUALIFIERS, ...REQUEST_QUALIFIERS },
    act: enqueue,
  },
  {
    name: 'CONVERT',
    help: 'Asks for another mode for a lock that is granted.',
    parameters: [LOCK, MODE],
    qualifiers: REQUEST_QUALIFIERS,
    act: convert,
  },
  {
    name: 'DEQ',
    help: 'Releases a lock.',
    parameters: [{ ...LOCK, isOptional: true }],
    qualifiers: {
      ALL: { help: "Release all your locks or, if one is named, all that lock's sublocks." },
      INVALIDATE: { help: 'From PW or EX, mark the value block as not valid.' },
      VALUE: { help: 'From PW or EX, write this text to the value block.', value: 'required' },
    },
    act: dequeue,
  },
  {
    name: 'CANCEL',
    help: 'Gives up a request that is waiting. A conversion keeps its old mode.',
    parameters: [LOCK],
    act: cancel,
  },
  {
    name: 'SHOW LOCKS',
    help: 'Lists your locks.',
    qualifiers: {
      SYSTEM: {
        help: "Lists instead all this node's system-wide locks, such as the file system's. It needs SYSLCK.",
      },
    },
    act: showLocks,
  },
  {
    name: 'SHOW RESOURCE',
    help: "Shows a resource's master, directory node, value block and three queues.",
    parameters: [{ name: 'Resource' }],
    qualifiers: NAME_QUALIFIERS,
    act: showResource,
  },
  {
    name: 'HELP',
    help: 'Describes the commands.',
    parameters: [{ name: 'Topic', isOptional: true, form: 'rest' }],
    act: (frame, command) => putLines(frame, helpText(command.table, command.parameter(0))),
  },
  { name: 'EXIT', help: 'Leaves LOCKLAB, which releases your locks. So does Ctrl/Z.' },
];

export const locklab: Command = {
  name: 'LOCKLAB',
  help: 'Lets you take, convert and release locks by hand, and watch what happens.\nIt has commands, and a HELP, of its own.',
  *run(frame) {
    const notebook = yield* Notebook.create(frame);
    yield* commandLoop(frame, 'LOCKLAB> ', COMMANDS, function* (command) {
      const { act } = command.definition;
      if (!act) return 'exit';
      // Announcements wait for the end of a command, so that they come in the order of events.
      yield* frame.call('SYS$SETAST', 0);
      try {
        yield* act(frame, command, notebook);
      } finally {
        yield* frame.call('SYS$SETAST', 1);
      }
      return undefined;
    });
  },
};
