const { join } = require('node:path');
const { paths } = require('./tsconfig.base.json').compilerOptions;

module.exports = {
  testEnvironment: 'node',
  testMatch: ['<rootDir>/{libs,services,deploy,tools,test}/**/*.test.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022', parser: { syntax: 'typescript' } } }] },
  moduleNameMapper: Object.fromEntries(
    Object.entries(paths).map(([name, [file]]) => [`^${name}$`, `<rootDir>/${file}`]),
  ),
  cacheDirectory: join(__dirname, 'node_modules', '.cache', 'jest'),
  // Half the cores are left to the servers that the tests run, so on two cores the files run one at a time.
  maxWorkers: '50%',
  // A deadline for a hang, not a measure of speed.
  testTimeout: 120_000,
};
