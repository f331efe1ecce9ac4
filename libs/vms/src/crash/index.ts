// Fatal bugchecks: the console's printout, the dump, and the reader of a live or dumped machine.
export * from './crash';
export * from './dump-file';
export * from './machine';
export * from './memory-reader';
export * from './system-dump';
