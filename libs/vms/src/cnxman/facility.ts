// The connection manager's place in the system image.
import type { Facility } from '../exec';
import type { ClusterLink } from './cluster-link';
import type { ClusterStatus } from './cluster-status';

export interface ConnectionManager {
  readonly link: ClusterLink;
  /** Calls back once this node has joined a cluster, or at once if it has no CI port. */
  whenMember(callback: () => void): void;
  status(): ClusterStatus;
}

export const cnxmanFacility: Facility<ConnectionManager> = {
  name: 'CNXMAN',
  start({ parameters }) {
    const { SCSNODE: name, SCSSYSTEMID: systemId, VOTES: votes } = parameters;
    return {
      link: {
        localCsid: 0,
        members: () => [{ csid: 0, name, directoryWeight: parameters.LOCKDIRWT }],
        send: () => undefined,
        isCongested: false,
        attach: () => undefined,
      },
      whenMember: (callback) => callback(),
      status: () => ({
        localCsid: 0,
        isMember: false,
        hasQuorum: true,
        votes,
        quorum: 0,
        members: [{ name, systemId, csid: 0, votes, status: 'NEW' }],
        paths: [],
        counters: {},
      }),
    };
  },
};
