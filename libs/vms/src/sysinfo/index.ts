// What a node can be asked about itself and its cluster.
export { getsyiFacility } from './getsyi';
