// Runs the built programs as a user would. `npm test` builds them first.
import { type ChildProcessWithoutNullStreams, execFileSync, spawn } from 'node:child_process';
import { join } from 'node:path';
import { eventually } from './host';

const ROOT = process.cwd();
const running = new Set<Program>();

export interface ProgramOptions {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

export interface Outcome {
  readonly status: number | string;
  readonly stdout: string;
  readonly stderr: string;
}

export class Program {
  stdout = '';
  stderr = '';
  readonly process: ChildProcessWithoutNullStreams;
  /** Settles when it has ended, and so has every child that shares its output. */
  readonly ended: Promise<Outcome>;

  constructor(script: string, words: string[], { cwd, env }: ProgramOptions = {}) {
    this.process = spawn(process.execPath, [join(ROOT, script), ...words], {
      cwd,
      env: { ...process.env, ...env },
    });
    this.process.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.process.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.process.stdin.on('error', () => undefined);
    running.add(this);
    this.ended = new Promise((resolve) =>
      this.process.on('close', (status, signal) => {
        running.delete(this);
        resolve({ status: status ?? String(signal), stdout: this.stdout, stderr: this.stderr });
      }),
    );
  }

  async shows(text: string): Promise<void> {
    await eventually(() => expect(this.stdout + this.stderr).toContain(text));
  }

  signal(signal: NodeJS.Signals): Promise<Outcome> {
    this.process.kill(signal);
    return this.ended;
  }

  /** The process ID of each child, by the end of its command line, such as `node.js ALPHA`. */
  children(): Map<string, number> {
    const table = execFileSync('ps', ['-A', '-ww', '-o', 'ppid=,pid=,args='], { encoding: 'utf8' });
    const rows = [...table.matchAll(/^\s*(\d+)\s+(\d+).*[\\/]([\w-]+\.js.*?)\s*$/gm)];
    const own = rows.filter(([, parent]) => Number(parent) === this.process.pid);
    return new Map(own.map(([, , pid, title]) => [title, Number(pid)]));
  }
}

/** For `afterAll` or `afterEach`: ends whatever a failed test left running. */
export async function killPrograms(): Promise<void> {
  await Promise.all([...running].map((program) => program.signal('SIGKILL')));
}

export function startVaxcluster(words: string[], options?: ProgramOptions): Program {
  return new Program('bin/vaxcluster', words, options);
}

export function vaxcluster(
  words: string[],
  options: ProgramOptions & { input?: string | Uint8Array } = {},
): Promise<Outcome> {
  const program = startVaxcluster(words, options);
  program.process.stdin.end(options.input);
  return program.ended;
}

/** `vaxcluster up` on a free port, once its cluster has formed. */
export async function startUp(
  words: string[],
  options?: ProgramOptions,
): Promise<{ up: Program; url: string }> {
  const up = startVaxcluster(['up', '--port', '0', ...words], options);
  await up.shows('Ctrl/C shuts');
  return { up, url: `http://127.0.0.1:${/localhost:(\d+)/.exec(up.stdout)?.[1]}` };
}
