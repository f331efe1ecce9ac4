// The table of definitions: block layouts, codes, statuses, vectors and SYSGEN parameters.
export * from './block';
export * from './bugchecks';
export * from './codes';
export * from './fields';
export * from './io-blocks';
export * from './lock-blocks';
export * from './memory';
export * from './messages';
export * from './modules';
export * from './parameters';
export * from './process-blocks';
export * from './status';
export * from './symbols';
export * from './system-messages';
export * from './text';
export * from './vectors';
