// What someone does with the installed package, in a project that has nothing else.
import { equal, match } from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { PROJECT_ROOT, runIn } from '../support/shell';
import { type Checks, eventually } from '../support/trial';

const COMMAND = 'node_modules/.bin/vaxcluster';
const LABS = 'node_modules/vaxcluster/labs';

/** It compiles only if the types are there, and are not `any`. */
const CONSUMER = `import { type Cluster, LockError, startCluster } from 'vaxcluster';
declare const console: { log(text: string): void };

async function contend(cluster: Cluster): Promise<void> {
  const [alpha, beta] = [await cluster.openProcess('ALPHA'), await cluster.openProcess('BETA')];
  const succession = alpha.enq('LEADER', 'EX').then(async () => {
    await cluster.fault('kill ALPHA');
    return beta.enq('LEADER', 'PR');
  });
  console.log(\`\${(await succession).mode} \${LockError.name}\`);
  // @ts-expect-error There is no such mode.
  void (() => beta.enq('LEADER', 'XX'));
  await cluster.close();
}
void startCluster({ seed: 7 }).then(contend);
`;

const TSCONFIG = {
  compilerOptions: { strict: true, module: 'node16', target: 'es2022', lib: ['es2022'], types: [] },
  files: ['consumer.mts', 'consumer.cts'],
};

const vaxcluster = (project: string, ...words: string[]): Promise<string> =>
  runIn(project, COMMAND, ...words);

/** Starts the program, and does the work once it has printed `ready`. It must then stop cleanly. */
async function whileRunning(
  cwd: string,
  [program, ...words]: string[],
  ready: RegExp,
  work: (found: RegExpExecArray) => Promise<void>,
): Promise<void> {
  const child = spawn(program, words, { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  let output = '';
  child.stdout.on('data', (text: Buffer) => (output += text.toString()));
  try {
    await eventually(() => child.exitCode === null && match(output, ready));
    const found = ready.exec(output);
    if (!found) throw new Error(`${program} ended as it started`);
    await work(found);
  } finally {
    child.kill('SIGTERM');
    await closed;
  }
  equal(child.exitCode, 0);
}

async function withRedis(project: string, work: (url: string) => Promise<void>): Promise<void> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  const command = ['redis-server', '--bind', '127.0.0.1', '--port', `${port}`, '--save', ''];
  await whileRunning(project, command, /Ready to accept/, () => work(`redis://127.0.0.1:${port}`));
}

function tryUp(project: string, ...flags: string[]): Promise<void> {
  const command = [COMMAND, 'up', '--port', '0', ...flags];
  return whileRunning(project, command, /Console: (\S+)/, async ([, url]) => {
    for (const path of ['/', '/assets/main.js', '/assets/main.css', '/api/labs/modes'])
      equal((await fetch(url + path)).status, 200, path);
    const exec = (line: string): Promise<string> =>
      vaxcluster(project, 'exec', '--url', url, 'BETA', line);
    match(await exec('SHOW CLUSTER'), /ALPHA[^]*GAMMA/);
    await eventually(async () => match(await exec('SHOW QUEUE/ALL'), /SYS\$BATCH/));
  });
}

export const USES: Checks<string> = {
  'up serves its page, and runs a command': (project) => tryUp(project),

  'up --redis does too': (project) => withRedis(project, (url) => tryUp(project, '--redis', url)),

  async 'run assembles, links and runs'(project) {
    match(await vaxcluster(project, 'run', `${LABS}/failover/turn.mar`), /it is my turn/);
  },

  async 'play tells the failover story'(project) {
    const transcript = await vaxcluster(project, 'play', `${LABS}/failover/failover.scenario`);
    match(transcript, /BETA +\| it is my turn/);
  },

  async 'lab hands out a lab, and passes its solution'(project) {
    match(await vaxcluster(project, 'lab', 'start', 'modes'), /REPORT\.MAR/);
    const solution = await vaxcluster(project, 'lab', 'show', 'modes', '--solution');
    writeFileSync(join(project, 'report.mar'), solution);
    match(await vaxcluster(project, 'lab', 'check', 'modes'), /passes/);
  },

  async 'the API imports with its types, from ESM and from CommonJS'(project) {
    for (const file of TSCONFIG.files) writeFileSync(join(project, file), CONSUMER);
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify(TSCONFIG));
    await runIn(project, join(PROJECT_ROOT, 'node_modules/.bin/tsc'));
    for (const file of ['consumer.mjs', 'consumer.cjs'])
      equal(await runIn(project, process.execPath, file), 'PR LockError');
  },
};
