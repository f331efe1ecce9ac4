export default {
  roots: ['<rootDir>/apps', '<rootDir>/libs', '<rootDir>/tools', '<rootDir>/test'],
  testRegex: '\\.spec\\.ts$',
  moduleNameMapper: { '^@vaxcluster/(vax|vms|ci|sim|service)$': '<rootDir>/libs/$1/src/index.ts' },
  transform: {
    '\\.ts$': [
      '@swc/jest',
      {
        jsc: {
          target: 'es2023',
          parser: { syntax: 'typescript', decorators: true },
          transform: { legacyDecorator: true, useDefineForClassFields: false },
        },
      },
    ],
    '\\.mar$': '<rootDir>/test/support/text-transform.cjs',
  },
  // A global is a slow lookup inside Jest's sandbox, and the processor uses these in its inner loop.
  sandboxInjectedGlobals: ['Math', 'Number', 'BigInt'],
  testTimeout: 120_000,
};
