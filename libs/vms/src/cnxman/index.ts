// The connection manager: who is in the cluster, and whether it may run.
export type { ClusterClient, ClusterLink, Member } from './cluster-link';
export type { ClusterStatus, MemberStatus, PathStatus, SystemStatus } from './cluster-status';
export { cnxmanFacility } from './facility';
