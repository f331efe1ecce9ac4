// Accounting: a record of what each process and print job used, and of each login that failed.
export * from './recorder';
export * from './records';
