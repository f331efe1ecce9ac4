import { runAsProcess } from '@vaxcluster/service';
import { readNodeSettings } from './node-settings';
import { startNode } from './node.module';
import { startStandAlone } from './power/stand-alone';

// Only a supervisor holds a node.
runAsProcess('node', readNodeSettings, (settings, network, health) =>
  (settings.isHeld ? startNode : startStandAlone)(settings, network, health),
);
