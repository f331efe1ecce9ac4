import { runAsProcess } from '@vaxcluster/service';
import { readBusSettings } from './bus-settings';
import { startBus } from './bus.module';

runAsProcess('ci-bus', readBusSettings, startBus);
