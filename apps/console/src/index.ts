export { checkedAccess } from './access';
export type { ExecResult } from './api/exec.service';
export type { ClientMessage, ServerMessage } from './api/terminal-messages';
export { ClusterMonitor } from './cluster/cluster-monitor';
export type { LogLine } from './cluster/operator-log';
export { FaultService } from './cluster/fault.service';
export { consoleEnvironment, type ConsoleSettings } from './console-settings';
export { startConsole } from './console.module';
export type { StatusReport } from './status-report';
