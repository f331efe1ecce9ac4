// Imports point one way. docs/architecture.md says what each part is for.
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

/** The other libraries that each library may import. */
const LIBRARIES = {
  vax: [],
  ci: [],
  views: [],
  vms: ['vax', 'ci'],
  sim: ['vax', 'ci', 'vms', 'views'],
  host: ['vms', 'sim'],
  labs: ['vms', 'sim'],
  service: ['ci', 'vms', 'sim', 'views'],
};

const libraryLayers = Object.entries(LIBRARIES).map(([name, below]) =>
  forbid(
    `${name}-keeps-to-its-layer`,
    { path: `^libs/${name}/` },
    { path: '^libs/', pathNot: `^libs/(${[name, ...below].join('|')})/` },
  ),
);

module.exports = {
  forbidden: [
    forbid('no-cycles', {}, { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } }),
    forbid('no-unresolved', {}, { couldNotResolve: true }),
    ...libraryLayers,
    forbid('core-does-no-io', { path: '^libs/(vax|vms|views)/' }, { pathNot: '^libs/' }),
    forbid('nest-stays-in-service', { path: '^libs/(?!service/)' }, { path: '@nestjs' }),
    forbid(
      'page-knows-only-views',
      { path: '^apps/web/' },
      { pathNot: '^apps/web/|^libs/views/|node_modules/(preact|@xterm)/' },
    ),
    forbid('libs-know-no-app', { path: '^libs/' }, { path: '^(apps|tools)/' }),
    forbid('apps-know-no-tool', { path: '^apps/' }, { path: '^tools/' }),
    forbid(
      'services-know-no-other-app',
      { path: '^apps/(node|ci-bus|console)/' },
      { path: '^apps/', pathNot: '^apps/$1/' },
    ),
    forbid(
      'api-knows-only-the-consoles-types',
      { path: '^apps/api/' },
      { path: '^apps/(?!api/)', dependencyTypesNot: ['type-only'] },
    ),
    forbid(
      'apps-through-index',
      { path: '^(apps/[^/]+|tools)/' },
      {
        path: '^apps/',
        // The API's index is the package's public face, which its client of the console is not part of.
        pathNot: ['^$1/', '^apps/[^/]+/src/index\\.ts$', '^apps/api/src/console-client\\.ts$'],
      },
    ),
    forbid(
      'libs-through-index',
      { path: '^(libs/[^/]+|apps|tools)/' },
      { path: '^libs/', pathNot: ['^$1/', '^libs/[^/]+/src/index\\.ts$'] },
    ),
    forbid(
      'facilities-through-index',
      { path: '^libs/vms/src/([^/]+)' },
      { path: '^libs/vms/src/[^/]+/', pathNot: ['^libs/vms/src/$1/', '/index\\.ts$'] },
    ),
    forbid(
      'exec-knows-no-utility',
      { path: '^libs/vms/src/(exec|defs)/' },
      { path: '^libs/vms/src/(?!exec/|defs/|host\\.ts)' },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '\\.spec\\.ts$|/testing/' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['require', 'node', 'default'],
    },
  },
};
