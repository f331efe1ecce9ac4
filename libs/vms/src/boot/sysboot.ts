// SYSBOOT's parameters: the node's CURRENT ones, and in a conversational boot what the operator makes
// of them. There is no process and no RMS yet, so it reads the console and the disk by itself.
import { helpText, parseCommand, type ParsedCommand, type Syntax } from '../cli';
import { ParameterError, type ParameterValues, VmsError } from '../defs';
import { ConsoleDialogue, type DialogueScreen } from '../exec';
import { type Disk, DiskError } from '../host';
import { linesOf } from '../rtl';
import {
  type Baseline,
  CURRENT_FILE_NAME,
  currentFileDirectory,
  decodeCurrent,
  decodeParameters,
  type Edit,
  EDITS,
  WorkArea,
} from '../sysgen';
import { readBootFile } from './boot-files';

const FILE_NAME = /^(?:SYS\$SYSTEM:)?([\w$-]+)(\.[\w$-]*)?$/;

const ENDINGS = ['CONTINUE', 'EXIT'];
const VERBS: readonly (Syntax | Edit)[] = [
  ...EDITS,
  {
    name: 'USE',
    help: 'Takes every parameter from CURRENT, DEFAULT or a file in SYS$SYSTEM.',
    parameters: [{ name: 'Source' }],
  },
  {
    name: 'WRITE',
    help: 'Is ignored. SYSINIT makes the parameters CURRENT once the disk is mounted.',
    parameters: [{ name: 'Destination', isOptional: true }],
  },
  {
    name: 'HELP',
    help: 'Explains a command.',
    parameters: [{ name: 'Topic', isOptional: true, form: 'rest' }],
  },
  ...ENDINGS.map((name) => ({ name, help: 'Goes on with the boot.' })),
];

export class Sysboot {
  /** Whether the parameters may differ from those on the disk. */
  isEdited = false;
  private readonly area: WorkArea;
  private readonly ownDirectory: readonly string[];

  constructor(
    private readonly baseline: Baseline,
    private readonly disk: Disk,
  ) {
    const { defaults } = baseline;
    this.area = new WorkArea('SYSBOOT', defaults, defaults, 'Default');
    this.ownDirectory = currentFileDirectory(defaults.SCSNODE);
  }

  get values(): ParameterValues {
    return this.area.values;
  }

  /** Throws a ParameterError that says why it cannot. */
  useCurrent(): void {
    this.useFile('Current', CURRENT_FILE_NAME, () =>
      decodeCurrent(
        readBootFile(this.disk, [...this.ownDirectory, CURRENT_FILE_NAME]),
        this.baseline,
      ),
    );
  }

  /** `refusal` says why the boot cannot go on with these values, if it cannot. */
  converse(
    screen: DialogueScreen,
    refusal: (values: ParameterValues) => string | void,
  ): ConsoleDialogue {
    return new ConsoleDialogue(screen, {
      prompt: 'SYSBOOT> ',
      obey: (line, dialogue): string | void => {
        try {
          const command = parseCommand(line, VERBS);
          if (!ENDINGS.includes(command.definition.name)) return this.obey(command).join('\r\n');
          const reason = refusal(this.values);
          if (reason) return `%SYSBOOT-E-NOBOOT, ${reason}`;
          dialogue.isOpen = false;
        } catch (error) {
          if (error instanceof ParameterError) return `%SYSBOOT-E-NOTPARAM, ${error.message}`;
          if (error instanceof VmsError) return linesOf(error).join('\r\n');
          throw error;
        }
      },
    });
  }

  private obey(command: ParsedCommand<Syntax | Edit>): string[] {
    const { definition } = command;
    const before = this.values;
    let lines: string[] = [];
    if ('edit' in definition) lines = definition.edit(this.area, command);
    else if (definition.name === 'USE') this.use(command.parameter(0));
    else if (definition.name === 'HELP') lines = helpText(VERBS, command.parameter(0));
    else lines = ['%SYSBOOT-I-NOWRITE, WRITE is ignored; SYSINIT will keep these parameters'];
    this.isEdited ||= this.values !== before;
    return lines;
  }

  private use(source: string): void {
    if (source === 'CURRENT') return this.useCurrent();
    if (source === 'DEFAULT') return this.area.use('Default', { ...this.baseline.defaults });
    const [, name, type = '.PAR'] = FILE_NAME.exec(source) ?? [];
    if (name === undefined) throw this.area.error('OPENIN, only a file in SYS$SYSTEM can be read');
    this.useFile(name + type, name + type, () => {
      const bytes =
        readBootFile(this.disk, ['SYSEXE', name + type]) ??
        readBootFile(this.disk, [...this.ownDirectory, name + type]);
      if (!bytes) throw new ParameterError('there is no such file in SYS$SYSTEM');
      return decodeParameters(bytes, this.baseline);
    });
  }

  private useFile(source: string, fileName: string, read: () => ParameterValues): void {
    try {
      this.area.use(source, read());
    } catch (error) {
      if (!(error instanceof ParameterError || error instanceof DiskError)) throw error;
      throw new ParameterError(`cannot use ${fileName}: ${error.message}`, { cause: error });
    }
  }
}
