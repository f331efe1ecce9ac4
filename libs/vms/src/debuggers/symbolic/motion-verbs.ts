// The commands that let the program go on, or end it.
import { PC } from '@vaxcluster/vax';
import { upcase } from '../../defs';
import {
  complain,
  countIn,
  keywordIn,
  qualifiersFrom,
  splitAt,
  takes,
  type TypedCommand,
} from '../language';
import { type Step, STEP_UNITS, type StepStyle, type Stop, type Verb } from './session';
import { say } from './terminal';

const MAX_STEPS = 1_000_000;

const STEP_OPTIONS = {
  INSTRUCTION: 'One instruction.',
  LINE: 'One source line, with all that a macro on it made.',
  RETURN: 'As far as the RET or RSB of this routine.',
  CALL: 'As far as the next call or return.',
  BRANCH: 'As far as the next branch.',
  INTO: "Follows a call into the program's own routines.",
  OVER: 'Takes a call as one step.',
  SOURCE: 'Shows the source line.',
  NOSOURCE: 'Leaves out the source line.',
  SILENT: 'Shows nothing.',
  NOSILENT: 'Shows where the step ended.',
};

function styleWith(usual: StepStyle, options: readonly string[]): StepStyle {
  const choice = (yes: string, no: string, otherwise: boolean): boolean =>
    options.includes(yes) || (otherwise && !options.includes(no));
  const unit = STEP_UNITS.find((name) => options.includes(name)) ?? usual.unit;
  return {
    unit,
    goesInto: unit !== 'RETURN' && choice('INTO', 'OVER', usual.goesInto),
    showsSource: choice('SOURCE', 'NOSOURCE', usual.showsSource),
    isSilent: choice('SILENT', 'NOSILENT', usual.isSilent),
  };
}

function requireProgram({ session }: Stop): void {
  if (session.state === 'ended') complain('BADSTARTPC', 'the program has exited, and cannot go on');
}

function step(stop: Stop, { qualifiers, text }: TypedCommand): Step {
  requireProgram(stop);
  return {
    ...styleWith(stop.session.stepStyle, [...qualifiers.keys()]),
    countLeft: text === '' ? 1 : countIn(text, MAX_STEPS),
    lineAddress: stop.inspector.symbols.placeOf(stop.registers.pc)?.line?.address,
  };
}

export const MOTION_VERBS: readonly Verb[] = [
  {
    name: 'GO',
    shortForms: ['G'],
    help: 'Lets the program run, from where it stopped or from the address given.',
    parameters: takes('Address', true),
    obey(stop, { text }) {
      requireProgram(stop);
      if (text !== '') stop.registers.set(PC, stop.inspector.address(text));
      return 'go';
    },
  },
  {
    name: 'STEP',
    shortForms: ['S'],
    help: `Runs one instruction, or as many as the decimal count says.
A system service or a library routine is always one step.`,
    parameters: takes('Count', true),
    qualifiers: qualifiersFrom(STEP_OPTIONS),
    obey: step,
  },
  {
    name: 'SET STEP',
    help: "Makes some of STEP's qualifiers the usual ones, as in SET STEP LINE,INTO.",
    parameters: takes('Option,...'),
    obey({ session }, { text }) {
      const options = splitAt(upcase(text), ',').map((word) =>
        keywordIn(word, Object.keys(STEP_OPTIONS)),
      );
      session.stepStyle = styleWith(session.stepStyle, options);
    },
  },
  {
    name: 'SHOW STEP',
    help: 'Shows how STEP usually works.',
    obey(stop) {
      const { unit, goesInto, showsSource, isSilent } = stop.session.stepStyle;
      const options = [
        showsSource ? 'source' : 'nosource',
        isSilent ? 'silent' : 'nosilent',
        `by ${unit.toLowerCase()}`,
        `${goesInto ? 'into' : 'over'} routine calls`,
      ];
      return say(stop, [`step type: ${options.join(', ')}`]);
    },
  },
  {
    name: 'EXIT',
    help: "Ends the program and the debugger, as Ctrl/Z does. The program's exit handlers run.",
    obey: () => 'exit',
  },
  {
    name: 'QUIT',
    help: "The same as EXIT, without the program's exit handlers.",
    obey: () => 'quit',
  },
];
