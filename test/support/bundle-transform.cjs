// Gives Jest each test file bundled as the product is. Module by module, every call between two
// files goes through a getter, and the simulated processor runs at half its speed.
const { buildSync } = require('esbuild');

module.exports = {
  process(_source, file) {
    const [map, code] = buildSync({
      entryPoints: [file],
      outfile: `${file}.js`,
      write: false,
      bundle: true,
      packages: 'external',
      platform: 'node',
      target: 'node20',
      loader: { '.mar': 'text', '.com': 'text' },
      sourcemap: 'external',
      sourcesContent: false,
    }).outputFiles;
    return { code: code.text, map: map.text };
  },
};
