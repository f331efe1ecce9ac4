// Bundles each application of nest-cli.json into dist/NAME.js, and each tools/NAME.ts into
// dist/tools/NAME.js. One scope per program keeps calls between the libraries as cheap as local
// ones, and start-up to one file read.
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { forgetBuild, recordBuild } from './build-record.mjs';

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

// A command takes its packages along, and is started by loader.cjs. Together these make it start
// three times as fast. The API and the tools leave their packages outside.
const isCommand = ({ out }) => ['cli', 'node', 'ci-bus', 'console'].includes(out);
const commands = programs.filter(isCommand);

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
  metafile: true,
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

const startedMs = Date.now();
forgetBuild();
const results = await Promise.all([
  (wanted.length === 0 || wanted.includes('web')) && build(page),
  build({ ...common, entryPoints: commands, entryNames: '[name].bundle', external: unusedByNest }),
  build({
    ...common,
    entryPoints: programs.filter((each) => !isCommand(each)),
    packages: 'external',
    sourcemap: !isProduct,
  }),
]).catch(() => process.exit(1));

rmSync(join(root, 'dist/compiled'), { recursive: true, force: true });
for (const { out } of commands) {
  copyFileSync(join(root, 'scripts/loader.cjs'), join(root, `dist/${out}.js`));
  // V8 keeps the source, at twice the size if even one character is beyond Latin-1.
  const bundle = join(root, `dist/${out}.bundle.js`);
  const escape = (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(bundle, readFileSync(bundle, 'utf8').replace(/[\x80-\uffff]/g, escape));
}

if (isProduct || wanted.length === 0) {
  const filesOf = (part) => results.flatMap(({ metafile }) => Object.keys(metafile[part]));
  const outputs = [...filesOf('outputs'), ...commands.map(({ out }) => `dist/${out}.js`)];
  recordBuild({ isProduct, startedMs, inputs: filesOf('inputs'), outputs });
}
