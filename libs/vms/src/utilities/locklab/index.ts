export { locklabFacility } from './announcements';
export { locklab } from './locklab';
