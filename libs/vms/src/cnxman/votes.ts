// The arithmetic of votes and quorum.
import type { ClusterView, System } from './messages';

export function votesOf(systems: readonly Pick<System, 'votes'>[]): number {
  return systems.reduce((sum, { votes }) => sum + votes, 0);
}

export const votesInView = (view: ClusterView): number => votesOf(view.members) + view.diskVotes;

/** The least quorum that two halves of these votes cannot both have. */
export const majorityOf = (votes: number): number => Math.floor((votes + 2) / 2);

/** A quorum that somebody has asked for, brought within what is both safe and attainable. */
export function clampQuorum(wanted: number, votes: number): number {
  return Math.max(Math.min(wanted, votes), majorityOf(votes));
}

/** The quorum disk counts only if every system names the same one. */
export function diskVotesFor(systems: readonly Pick<System, 'diskName' | 'diskVotes'>[]): number {
  const { diskName } = systems[0];
  if (diskName === '' || systems.some((system) => system.diskName !== diskName)) return 0;
  return Math.min(...systems.map(({ diskVotes }) => diskVotes));
}
