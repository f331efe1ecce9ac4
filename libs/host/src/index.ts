// What several programs need of the host, apart from Nest: its files as a disk, and its terminal.
export * from './directory-disk';
export * from './progress';
