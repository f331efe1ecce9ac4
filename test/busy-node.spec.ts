import { VirtualCluster, VirtualTerminal } from '@vaxcluster/sim';
import { loginDirectory } from '@vaxcluster/vms';

const CONTROL_Y = 0x19;
const SPIN = '\t.ENTRY\tSTART,0\n10$:\tBRB\t10$\n\t.END\tSTART\n';

it('a node in a tight loop answers its terminals and stays in the cluster', () => {
  let consoles = '';
  const cluster = new VirtualCluster({
    onConsoleOutput: (_, bytes) => (consoles += Buffer.from(bytes).toString()),
  });
  const home = loginDirectory('SYSTEM');
  cluster.disk.makeDirectory(home);
  cluster.disk.write([...home, 'SPIN.MAR'], Buffer.from(SPIN));
  cluster.boot('ALPHA', 'BETA', 'GAMMA');
  const [busy, other] = [1, 2].map(() => new VirtualTerminal(cluster, 'ALPHA'));
  busy.command('MACRO SPIN');
  busy.command('LINK SPIN');
  cluster.run(1000);
  consoles = '';

  busy.type('RUN SPIN');
  cluster.run(10_000);
  expect(busy.line.wantsInput).toBe(false);
  const askedUs = cluster.nowUs;
  expect(other.command('WRITE SYS$OUTPUT 6 * 7')).toContain('42');
  expect(cluster.nowUs - askedUs).toBeLessThan(500_000);
  expect(consoles).not.toMatch(/CNXMAN/);

  busy.line.type(Uint8Array.of(CONTROL_Y));
  expect(cluster.runUntil(() => busy.line.wantsInput, 500)).toBe(true);
});
