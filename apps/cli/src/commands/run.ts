// vaxcluster run: builds and runs one program, or one procedure, on a throwaway node.
import { basename } from 'node:path';
import { clearProgress, showProgress } from '@vaxcluster/host';
import { copyToLoginDirectory, type ParameterOverrides } from '@vaxcluster/sim';
import { SEVERITY, SEVERITY_MASK, succeeded } from '@vaxcluster/vms';
import { type HostFile, readNamedFiles } from '../host-files';
import { EXIT, warn } from '../output';
import { planRun } from '../run/run-plan';
import { ThrowawayNode } from '../run/throwaway-node';
import { typedLines } from '../typist';

export interface RunOptions {
  readonly sysgen: ParameterOverrides;
  readonly limit: number;
}

export async function run(
  paths: readonly string[],
  parameters: readonly string[],
  options: RunOptions,
): Promise<number> {
  const files = readNamedFiles(paths);
  const { build, start } = planRun(files, parameters);
  files.slice(1).forEach(mentionNewName);

  showProgress('Booting a node');
  const node = new ThrowawayNode(options.sysgen, options.limit);
  copyToLoginDirectory(node.disk, files);
  node.boot();
  if (build.length > 0) showProgress('Assembling and linking');
  if (build.length > 0 && isError(await node.run(build, process.stderr))) return EXIT.failure;
  clearProgress();
  const status = await node.run([start], process.stdout, typedLines());
  return succeeded(status) ? EXIT.success : EXIT.failure;
}

/** As under VMS, an image that was linked with warnings still runs. */
const isError = (status: number): boolean =>
  !succeeded(status) && (status & SEVERITY_MASK) !== SEVERITY.WARNING;

/** The program may open the file by name, so its author must know. */
function mentionNewName({ path, name }: HostFile): void {
  const isUnchanged = name.replace(/\.$/, '') === basename(path).toUpperCase();
  if (!isUnchanged) warn(`${path} is ${name} under VMS`);
}
