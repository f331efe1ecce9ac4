import { hasStatus, PCB_STATUS } from '../../exec';
import { MacroNode } from '../../testing/macro-node';

const node = new MacroNode();
const shown = (command: string): string => node.command(command).join('\n');

it('SHOW PROCESS and SHOW STATUS follow the files, names and subprocesses of a process', () => {
  const figure = (command: string, label: string): number =>
    Number(new RegExp(`${label} ?: +(\\d+)`).exec(shown(command))?.[1]);
  const files = figure('SHOW PROCESS/QUOTAS', 'Open file quota');
  const free = figure('SHOW PROCESS/MEMORY', 'Free Space .bytes.');
  node.command('OPEN/WRITE LOG LOG.TXT');
  expect(figure('SHOW PROCESS/QUOTAS', 'Open file quota')).toBe(files - 1);
  expect(figure('SHOW STATUS', 'Open files')).toBe(1);
  expect(figure('SHOW PROCESS/MEMORY', 'Free Space .bytes.')).toBeLessThan(free);
  node.start('CHILD', '$HIBER_S');
  expect(shown('SHOW PROCESS/SUBPROCESSES CHILD')).toMatch(/ SYSTEM\n {3}CHILD \(\*\)$/);
});

it('SET PROCESS turns swapping off and on', () => {
  const after = (qualifier: string): boolean => {
    expect(shown(`SET PROCESS/${qualifier}`)).toBe('');
    return hasStatus(node.process('SYSTEM')!, PCB_STATUS.PSWAPM);
  };
  expect([after('NOSWAPPING'), after('SWAPPING')]).toEqual([true, false]);
});
