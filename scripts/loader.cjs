// The build copies this to dist/NAME.js. It runs dist/NAME.bundle.js, and keeps what V8 compiled for
// it in dist/compiled, since compiling is most of a start. Where that cannot be written, or what is
// there does not fit, the bundle just starts more slowly.
const { accessSync, constants, mkdirSync, readFileSync } = require('node:fs');
const { renameSync, statSync, writeFileSync } = require('node:fs');
const { wrap } = require('node:module');
const { basename, join } = require('node:path');
const { setFlagsFromString } = require('node:v8');
const { Script } = require('node:vm');

const name = basename(__filename, '.js');
const bundle = join(__dirname, `${name}.bundle.js`);
const folder = join(__dirname, 'compiled');
// V8 checks its own version and flags, but of the source only the length.
const { ctimeMs } = statSync(bundle);
// Each subcommand uses another part of the program.
const isHelp = process.argv.some((word) => word === '-h' || word === '--help');
const part = (!isHelp && /^(up|run|play|lab)$/.exec(process.argv[2])?.[0]) || 'other';
const saved = join(folder, `${name}-${part}-${ctimeMs}-${process.version}-${process.arch}`);

// A node's garbage dies young, and V8 would let it take 100 MiB. Flags are set here, and not by the
// node itself, since compiled code fits only those that were in force when it was saved.
if (name === 'node')
  setFlagsFromString(
    '--semi-space-growth-factor=1 --no-parallel-scavenge --heap-growing-percent=30',
  );

function attempt(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const script = new Script(wrap(readFileSync(bundle, 'latin1')), {
  filename: bundle,
  cachedData: attempt(() => readFileSync(saved)),
});

/** Whole or not at all, since other processes may be starting. */
function save() {
  attempt(() => {
    mkdirSync(folder, { recursive: true });
    accessSync(folder, constants.W_OK);
    writeFileSync(`${saved}.${process.pid}`, script.createCachedData(), { flush: true });
    renameSync(`${saved}.${process.pid}`, saved);
  });
}

// Saving takes a moment that a running node cannot spare. A run that failed has compiled too little.
if (script.cachedDataRejected !== false) process.on('exit', (status) => status === 0 && save());
script.runInThisContext()(exports, require, module, bundle, __dirname);
