// What each connection manager's message says, in a sentence, for the message chart.
import type { ClusterView, Message } from './messages';

const membership = ({ members, quorum }: ClusterView): string =>
  `${members.map(({ name }) => name).join(', ')}, with quorum ${quorum}`;

export function describeClusterMessage(message: Message): string {
  switch (message.type) {
    case 'requestMembership':
      return 'may I join the cluster?';
    case 'lock':
      return 'may I coordinate a transition?';
    case 'locked':
      return 'you are the coordinator';
    case 'refuse':
      return 'I cannot follow you in this transition';
    case 'propose':
      return `I propose ${membership(message.view)}`;
    case 'accept':
      return 'I accept your proposal';
    case 'abort':
      return 'the transition is off';
    case 'commit':
      return `we are now ${membership(message.view)}`;
  }
}
