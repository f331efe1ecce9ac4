// The command language that the symbolic debugger shares with PATCH.
export * from './commands';
export * from './encode';
export type { Place } from './expression';
export * from './formats';
export * from './inspector';
export * from './symbols';
export * from './text-files';
export * from './verbs';
