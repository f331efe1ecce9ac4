import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '@vaxcluster/service';
import { ClusterMonitor, startConsole } from '../../../console/src';
import { inProcessLauncher, type Launcher } from './launcher';
import { inMachineRoom } from './machine-room';

const NODES = ['ALPHA', 'BETA', 'GAMMA'];
const diskDirectory = mkdtempSync(join(tmpdir(), 'vaxcluster-test-'));
afterAll(() => rmSync(diskDirectory, { recursive: true }));

test('nodes booted together found the cluster together, though one is slow to start', async () => {
  const quick = inProcessLauncher();
  const launcher: Launcher = {
    ...quick,
    async startNode(settings) {
      if (settings.identity.name === 'ALPHA') await sleep(1500);
      return quick.startNode(settings);
    },
  };
  let members: string[] | undefined;
  await inMachineRoom(
    {
      launcher,
      diskDirectory,
      ending: 'kill',
      startConsole: () => startConsole({ isSupervised: true, printsLog: false }, quick.network()),
    },
    async ({ console, supervisor }) => {
      await supervisor.boot(NODES);
      const alpha = console.app.get(ClusterMonitor).link('ALPHA');
      await until(() => alpha.acceptsLogins, 60_000);
      members = alpha.report?.cluster?.members.map(({ name }) => name);
    },
  );
  expect(members).toEqual(NODES);
});
