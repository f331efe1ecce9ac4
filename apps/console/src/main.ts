import { runAsProcess } from '@vaxcluster/service';
import { readConsoleSettings } from './console-settings';
import { startConsole } from './console.module';

runAsProcess('console', readConsoleSettings, startConsole);
