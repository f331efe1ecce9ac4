// Checks a student's file by using it on a cluster of its own, in virtual time. Each scenario in the
// lab's check folder is played on a fresh cluster. A comment that starts with `#?` says what is wrong
// if a step after it fails. A student's own scenario is played first, and the check's goes on from it.
import {
  copyToLoginDirectory,
  type NamedFile,
  parseScenario,
  playScenario,
  ScenarioError,
  StepFailure,
  VirtualDriver,
} from '@vaxcluster/sim';
import { filesOf, type Lab } from './catalogue';
import { decodeUnicode } from './unicode';

export const MAX_STUDENT_FILE_BYTES = 65_536;
const TRANSCRIPT_LINES = 24;
const HINT_MARK = '#?';

export type Verdict =
  | { readonly passed: true }
  | {
      readonly passed: false;
      /** What is wrong, in the lab's words. */
      readonly problem: string;
      /** What the step that failed wanted. */
      readonly detail: string;
      /** The last lines before it failed. */
      readonly transcript: readonly string[];
    };

const isScenario = (name: string): boolean => name.endsWith('.SCENARIO');

export async function checkLab(lab: Lab, work: Uint8Array): Promise<Verdict> {
  const checkFiles = filesOf(lab, 'check');
  const files = [...filesOf(lab, 'starter'), ...checkFiles, { name: lab.file, bytes: work }];
  const opening = isScenario(lab.file) ? decodeUnicode(work) : '';
  const checks = checkFiles.filter(({ name }) => isScenario(name));
  if (checks.length === 0) throw new Error(`the lab ${lab.name} has no scenario to check with`);
  for (const { bytes } of checks) {
    const verdict = await play(lab, opening, decodeUnicode(bytes), files);
    if (!verdict.passed) return verdict;
  }
  return { passed: true };
}

async function play(
  lab: Lab,
  opening: string,
  check: string,
  files: readonly NamedFile[],
): Promise<Verdict> {
  const transcript: string[] = [];
  try {
    const scenario = parseScenario('', new TextEncoder().encode(opening + check));
    const driver = new VirtualDriver();
    copyToLoginDirectory(driver.cluster.disk, files);
    await playScenario(scenario, driver, (line) => {
      if (transcript.push(line) > TRANSCRIPT_LINES) transcript.shift();
    });
    return { passed: true };
  } catch (error) {
    if (!(error instanceof StepFailure || error instanceof ScenarioError)) throw error;
    const lineInCheck = error.line - (opening.split('\n').length - 1);
    const problem =
      lineInCheck > 0
        ? hintBefore(check, lineInCheck)
        : `Line ${error.line} of ${lab.file} failed.`;
    return { passed: false, problem, detail: error.reason, transcript };
  }
}

/** The last run of hint lines above that line. */
function hintBefore(check: string, lineNumber: number): string {
  const lines = check.split('\n').slice(0, lineNumber);
  const isHint = (line: string): boolean => line.startsWith(HINT_MARK);
  const end = lines.findLastIndex(isHint) + 1;
  const start = lines.slice(0, end).findLastIndex((line) => !isHint(line)) + 1;
  const hint = lines.slice(start, end).map((line) => line.slice(HINT_MARK.length).trim());
  return hint.join(' ') || 'The check could not be set up.';
}
