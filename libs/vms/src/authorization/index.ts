// Users: the cluster's authorization file, and how a process becomes one of them. Start at log-in.ts.
export { interactiveJobs, isPasswordStale, type LoginKind, NO_USER } from './admission';
export { getuaiFacility } from './getuai';
export { becomeUser, logIn, type Login } from './log-in';
export * from './passwords';
export { type Startup, startupOf } from './startup';
export * from './user-file';
export * from './users';
