// vaxcluster run, as a user at a shell meets it.
import { execFileSync } from 'node:child_process';
import { openSync } from 'node:fs';
import { join } from 'node:path';
import { scratchDirectories } from './support/host';
import { killPrograms, startVaxcluster, vaxcluster } from './support/programs';

const program = (data: string, code: string) => `
	.PSECT	DATA,NOEXE,WRT,LONG
LINE:	.LONG	80
	.ADDRESS BUFFER
BUFFER:	.BLKB	80
${data}
	.PSECT	CODE,EXE,NOWRT
	.ENTRY	START,^M<>
${code}
	RET
	.END	START
`;
const PRINT_LINE = '\tPUSHAQ LINE\n\tCALLS #1,G^LIB$PUT_OUTPUT';

const cwd = scratchDirectories()({
  'spy.cjs': `process.on('exit', () => console.error('Nest:', 'getMetadata' in Reflect));`,
  'my echo-1.mar': program(
    'PROMPT: .ASCID /say> /',
    `10$:	MOVW #80,LINE
	PUSHAW LINE
	PUSHAQ PROMPT
	PUSHAQ LINE
	CALLS #3,G^LIB$GET_INPUT
	BLBC R0,20$
${PRINT_LINE}
	BRB 10$
20$:	MOVL #1,R0`,
  ),
  'foreign.mar': program(
    '',
    `\tPUSHAW LINE\n\tPUSHL #0\n\tPUSHAQ LINE\n\tCALLS #3,G^LIB$GET_FOREIGN\n${PRINT_LINE}`,
  ),
  'hour.mar': program(
    'HOUR: .QUAD -36000000000',
    '\t$SETIMR_S EFN=#1,DAYTIM=HOUR\n\t$WAITFR_S EFN=#1',
  ),
  'main.mar': program('', '\tCALLS #0,GREET'),
  'greet.mar': `TEXT: .ASCID /héllo/\r\n\t.ENTRY GREET,^M<>\r\n\tPUSHAQ TEXT\r\n\tCALLS #1,G^LIB$PUT_OUTPUT\r\n\tRET\r\n\t.END`,
  'wrong.mar': program('', '\tFROB R0'),
  'fault.mar': program('', '\tCLRL @#0'),
  'show.com': '$ WRITE SYS$OUTPUT P1, "|", P2\n$ EXIT 44\n',
  'input.txt': Buffer.from('\ufeffoné\r\n', 'utf16le'),
});
const run = (words: string[], input?: string) => vaxcluster(['run', ...words], { cwd, input });
afterEach(killPrograms);

it('links every .MAR given, and prints only what the program wrote', async () => {
  expect(await run(['main.mar', 'greet.mar'])).toEqual({
    status: 0,
    stdout: 'héllo\n',
    stderr: '',
  });
});

it('feeds stdin a line at a time, whatever its line ends', async () => {
  const { status, stdout } = await run(['my echo-1.mar'], '\ufeffoné\r\n\nthree');
  expect({ status, stdout }).toEqual({
    status: 0,
    stdout: 'say> \noné\nsay> \n\nsay> \nthree\nsay> \n',
  });
});

it('reads stdin from a UTF-16 file', () => {
  const stdin = openSync(join(cwd, 'input.txt'), 'r');
  const words = [join(__dirname, '../bin/vaxcluster'), 'run', 'my echo-1.mar'];
  expect(String(execFileSync(process.execPath, words, { cwd, stdio: [stdin] }))).toBe(
    'say> \noné\nsay> \n',
  );
});

it('answers each line as it comes', async () => {
  const echo = startVaxcluster(['run', 'my echo-1.mar'], { cwd });
  await echo.shows('say> ');
  echo.process.stdin.write('first\n');
  await echo.shows('first\nsay> ');
  echo.process.stdin.end();
  expect((await echo.ended).status).toBe(0);
});

it('passes parameters to a program and to a procedure', async () => {
  expect((await run(['foreign.mar', '--', 'one', '-2', 'a b'])).stdout).toBe('ONE -2 "a b"\n');
  const { status, stdout } = await run(['show.com', '--', 'say "hi"!', '--help']);
  expect(stdout).toMatch(/^say "hi"!\|--help\n/);
  expect(status).toBe(1);
});

it("waits neither for a program's timers nor for a stdin that stays open", async () => {
  expect((await startVaxcluster(['run', 'hour.mar'], { cwd }).ended).status).toBe(0);
  expect(await run(['hour.mar', '--limit', '60'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('after 60 s'),
  });
});

it('reports an assembly error on stderr, and runs nothing', async () => {
  const { status, stdout, stderr } = await run(['wrong.mar']);
  expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
  expect(stderr).toMatch(/%MACRO-E-/);
  expect(stderr).toMatch(/WRONG\.MAR.*\b9\b|\b9\b.*WRONG\.MAR/);
});

it('ends a faulting program with its VMS message', async () => {
  expect(await run(['fault.mar'])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('%SYSTEM-F-ACCVIO'),
  });
});

it('does not load Nest, as `up` does', async () => {
  const env = { NODE_OPTIONS: '--require ./spy.cjs' };
  const run = await vaxcluster(['run', 'main.mar', 'greet.mar'], { cwd, env });
  expect(run.stderr).toContain('Nest: false');
  const up = await vaxcluster(['up', '--prefix', 'needs-redis'], { cwd, env });
  expect(up.stderr).toContain('Nest: true');
});
