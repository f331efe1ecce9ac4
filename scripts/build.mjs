// Bundles each application of nest-cli.json into dist/NAME.js, and each tools/NAME.ts into
// dist/tools/NAME.js. One scope per program keeps calls between the libraries as cheap as local
// ones, and start-up to one file read.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const { projects } = JSON.parse(readFileSync(join(root, 'nest-cli.json'), 'utf8'));

const applications = Object.entries(projects)
  .filter(([, project]) => project.type === 'application')
  .map(([name, project]) => ({ in: `${project.sourceRoot}/${project.entryFile}.ts`, out: name }));

const tools = readdirSync(join(root, 'tools'))
  .filter((file) => /^[\w-]+\.ts$/.test(file))
  .map((file) => ({ in: `tools/${file}`, out: `tools/${file.replace(/\.ts$/, '')}` }));

// Arguments name the programs to build, such as `cli web tools/conformance`; none means all.
// `product` means what is handed to users: the applications and the page, without source maps.
const isProduct = process.argv[2] === 'product';
const wanted = isProduct ? [...applications.map(({ out }) => out), 'web'] : process.argv.slice(2);

const programs = [...applications, ...tools].filter(
  ({ out }) => wanted.length === 0 || wanted.includes(out),
);

// A service takes its packages along, which halves the time to boot a node. The other programs load
// theirs only when they need them.
const isService = ({ out }) => ['node', 'ci-bus', 'console'].includes(out);

// Nest can use these, but we neither ask it to nor install them.
const unusedByNest = [
  ...['@grpc/*', '@nestjs/platform-socket.io', 'amqp-connection-manager', 'amqplib'],
  ...['class-transformer', 'class-validator', 'kafkajs', 'mqtt', 'nats'],
];

const common = {
  absWorkingDir: root,
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  loader: { '.mar': 'text', '.com': 'text' },
  logLevel: 'warning',
};

// The console serves these from dist/web.
const page = {
  ...common,
  entryPoints: ['main.tsx', 'index.html', 'icon.svg'].map((file) => `apps/web/src/${file}`),
  outdir: 'dist/web',
  platform: 'browser',
  target: 'es2022',
  loader: { '.html': 'copy', '.svg': 'copy' },
  minify: true,
};

await Promise.all([
  (wanted.length === 0 || wanted.includes('web')) && build(page),
  build({ ...common, entryPoints: programs.filter(isService), external: unusedByNest }),
  build({
    ...common,
    entryPoints: programs.filter((each) => !isService(each)),
    packages: 'external',
    sourcemap: !isProduct,
  }),
]).catch(() => process.exit(1));
