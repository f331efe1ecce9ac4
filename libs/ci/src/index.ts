// The CI bus: packets and frames, the star coupler with its faults, and the carriers.
export * from './carrier';
export * from './coupler';
export * from './faults';
export * from './frame';
export * from './frame-writer';
export * from './memory-carrier';
export * from './packet';
export * from './redis-carrier';
