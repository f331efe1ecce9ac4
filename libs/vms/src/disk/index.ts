// The rules of every cluster disk, and the one kind that needs no host.
export * from './disk-rules';
export * from './memory-disk';
