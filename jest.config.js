const { availableParallelism } = require('node:os');
const { join } = require('node:path');
const { PATTERNS } = require('./tools/test-tiers');
const { paths, useDefineForClassFields } = require('./tsconfig.base.json').compilerOptions;

module.exports = {
  testEnvironment: 'node',
  testMatch: PATTERNS[process.env.TICKBRIDGE_TESTS ?? 'all'],
  setupFiles: [join(__dirname, 'tools', 'test-setup.js')],
  transform: {
    '(\\.(ts|mjs)|/hyparquet[^/]*/.*\\.js)$': [
      '@swc/jest',
      { jsc: { target: 'es2022', parser: { syntax: 'typescript' }, transform: { useDefineForClassFields } } },
    ],
  },
  // They are ES modules, which Node can require and jest cannot.
  transformIgnorePatterns: ['/node_modules/(?!zstddec/|hyparquet)'],
  moduleNameMapper: Object.fromEntries(
    Object.entries(paths).map(([name, [file]]) => [`^${name}$`, `<rootDir>/${file}`]),
  ),
  cacheDirectory: join(__dirname, 'node_modules', '.cache', 'jest'),
  // Most files wait for servers more than they compute.
  maxWorkers: Math.min(availableParallelism() + 1, 6),
  // A global is slow to reach from jest's sandbox, and the pipeline reaches for these at every event.
  sandboxInjectedGlobals: ['Array', 'BigInt', 'Buffer', 'Infinity', 'Map', 'Math', 'Number', 'Object', 'String'],
  // A deadline for a hang, not a measure of speed.
  testTimeout: 300_000,
};
