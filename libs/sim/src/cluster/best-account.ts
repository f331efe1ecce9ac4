// Nodes can disagree about the cluster. Where one account is wanted, it is that of a member with
// quorum if there is one.
import type { ClusterStatus } from '@vaxcluster/vms';

export interface Membership {
  readonly members: readonly string[];
  readonly votes: number;
  readonly quorum: number;
  readonly hasQuorum: boolean;
}

export function bestAccount(accounts: readonly ClusterStatus[]): Membership {
  const best =
    accounts.find(({ isMember, hasQuorum }) => isMember && hasQuorum) ??
    accounts.find(({ isMember }) => isMember) ??
    accounts.at(0);
  return {
    members: best?.isMember ? best.members.map(({ name }) => name) : [],
    votes: best?.votes ?? 0,
    quorum: best?.quorum ?? 0,
    hasQuorum: best?.hasQuorum ?? false,
  };
}
