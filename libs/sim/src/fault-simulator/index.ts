// The fault simulator: seeded lock workloads under seeded faults, judged by independent checkers.
export { Violation } from './checker';
export { CHECKERS, type Property } from './checkers';
export * from './simulate';
export { addTotals, type Totals } from './totals';
