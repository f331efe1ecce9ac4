export default {
  roots: [
    '<rootDir>/apps',
    '<rootDir>/libs',
    '<rootDir>/tools',
    '<rootDir>/test',
    '<rootDir>/examples',
  ],
  testRegex: '\\.spec\\.ts$',
  transform: { '\\.ts$': '<rootDir>/test/support/bundle-transform.cjs' },
  // Jest would judge a cached bundle by the test file alone, and miss a change to the product.
  cache: false,
  // A global is a slow lookup inside Jest's sandbox, and the processor uses these in its inner loop.
  sandboxInjectedGlobals: ['Math', 'Number', 'BigInt'],
  // Jest's default leaves a core free, which on two cores is half of them.
  maxWorkers: '100%',
  testTimeout: 120_000,
};
