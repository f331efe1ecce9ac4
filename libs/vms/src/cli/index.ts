// Command definitions and their parser, for DCL and for any utility with commands of its own.
export * from './dialogue';
export { definitionList, helpText } from './help';
export * from './keywords';
export { Item, ParsedCommand } from './parsed-command';
export { parseCommand } from './parser';
export * from './qualifier-values';
export * from './scanner';
export * from './syntax';
export * from './times';
