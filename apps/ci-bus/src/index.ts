export { busEnvironment, type BusSettings } from './bus-settings';
export { startBus } from './bus.module';
