// The connection manager: who is in the cluster, and whether it may run.
export { laterFileComplaint } from './cluster-files';
export type { ClusterClient, ClusterLink, Member } from './cluster-link';
export type { ClusterStatus, MemberStatus, PathStatus, SystemStatus } from './cluster-status';
export { type CarriedMessage, type DecodedPacket, decodePacket } from './decode-packet';
export { describeClusterMessage } from './describe';
export { cnxmanFacility, type ConnectionManager, ciPortOf, type Roll } from './facility';
export type { NetworkCarrier } from './network-carrier';
export { majorityOf } from './votes';
