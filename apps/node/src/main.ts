import { runAsProcess } from '@vaxcluster/service';
import { readNodeSettings } from './node-settings';
import { startNode } from './node.module';

const KILLED_STATUS = 137;

function die(): never {
  process.kill(process.pid, 'SIGKILL');
  // The first process of a container is deaf to its own SIGKILL.
  process.exit(KILLED_STATUS);
}

runAsProcess('node', () => ({ ...readNodeSettings(), die }), startNode);
