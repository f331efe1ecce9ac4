// The record management services, through which MACRO programs use files and terminals.
export { rmsFacility } from './facility';
