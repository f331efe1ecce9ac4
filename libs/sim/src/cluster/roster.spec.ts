import { Roster } from './roster';

describe('the roster', () => {
  it('takes quorum from the first nodes, and lets later ones join', () => {
    const roster = new Roster();
    roster.enrol(['A', 'B', 'C']);
    roster.enrol(['B', 'D', 'E']);
    expect(roster.parametersOf('E')).toEqual({ SCSNODE: 'E', SCSSYSTEMID: 1029, QUORUM: 2 });
  });

  it('lets the latest setting win, whether for one node or all', () => {
    const roster = new Roster();
    roster.set('A', { VOTES: 2, LOCKDIRWT: 5 });
    roster.set('*', { VOTES: 3 });
    roster.set('B', { VOTES: 0 });
    roster.enrol(['A', 'B', 'C']);
    expect(roster.names.map((name) => roster.parametersOf(name).VOTES)).toEqual([3, 0, 3]);
    expect(roster.parametersOf('A').LOCKDIRWT).toBe(5);
  });
});
