// Imports point one way: vax <- vms <- sim <- service <- apps, with ci beside vax.
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    forbid('no-cycles', {}, { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } }),
    forbid('no-unresolved', {}, { couldNotResolve: true }),
    forbid('vax-stands-alone', { path: '^libs/vax/' }, { pathNot: '^libs/vax/' }),
    forbid('vms-does-no-io', { path: '^libs/vms/' }, { pathNot: '^libs/(vms|vax|ci)/' }),
    forbid('ci-knows-no-vms', { path: '^libs/ci/' }, { path: '^libs/(vax|vms|sim|service)/' }),
    forbid('views-stand-alone', { path: '^libs/views/' }, { pathNot: '^libs/views/' }),
    forbid(
      'page-knows-only-views',
      { path: '^apps/web/' },
      { pathNot: '^apps/web/|^libs/views/|node_modules/(preact|@xterm)/' },
    ),
    forbid('sim-knows-no-nest', { path: '^libs/sim/' }, { path: '^libs/service/|@nestjs' }),
    forbid('libs-know-no-app', { path: '^libs/' }, { path: '^(apps|tools)/' }),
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
