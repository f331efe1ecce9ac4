// What the console shows, as plain data, and the message chart. It depends on nothing, so that the
// services, the command and the web page can all use it.
export * from './chart/draw-chart';
export * from './chart/entries';
export * from './chart/svg';
export * from './feed';
export * from './history';
export * from './locks';
export * from './nodes';
export * from './star';
export * from './time-of-day';
export * from './timeline';
