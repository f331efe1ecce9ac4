import { VirtualCluster } from '@vaxcluster/sim';
import { cnxmanFacility } from '../cnxman';
import { IPL } from '../defs';

test('an interrupt may ask for the fork process just as the dispatcher is calling it', () => {
  const cluster = new VirtualCluster({ parameters: { STARTUP_P1: 'MIN' } });
  cluster.boot('ALPHA');
  const exec = cluster.node('ALPHA').executive!;
  const driver = exec.stateOf(cnxmanFacility).driver!;
  const serve = jest.spyOn(driver, 'serve');
  driver.requestFork();
  while (exec.cpu.ipl !== IPL.SCS) exec.run(1);
  expect(serve).toHaveBeenCalledTimes(0);

  driver.requestFork();
  exec.run(100_000);
  expect(serve).toHaveBeenCalledTimes(2);
});
