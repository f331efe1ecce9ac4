// Scenarios: their grammar, and a player that runs them on any driver.
export * from './cluster-driver';
export * from './parse-fault';
export * from './parse-scenario';
export * from './player';
export * from './steps';
export * from './virtual-driver';
export * from './words';
