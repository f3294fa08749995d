// Tells Nx that each library, each service and each folder of tests is a project, and how to check it.
const { basename, dirname } = require('node:path');
const { INTEGRATION } = require('./test-tiers');

/** A change to any of these affects every project. */
const SHARED = ['*.{js,mjs,json}', 'tools/**', 'deploy/**', 'test/support/**'].map((glob) => `{workspaceRoot}/${glob}`);

const target = (command, cache = true) => ({ command, cache, inputs: ['default', '^default', ...SHARED] });
const lint = (root) => target(`eslint --max-warnings 0 ${root} && prettier --check ${root}`);

function sourceProject(root) {
  const name = basename(root);
  const tag = root.startsWith('libs/') ? `lib:${name}` : name === 'cli' ? 'cli' : 'service';
  const targets = {
    lint: lint(root),
    typecheck: target(`tsc -p ${root}`),
    test: target(`jest --passWithNoTests ${root}/`),
  };
  return { name, projectType: 'library', tags: [tag], targets };
}

/** Most of these tests run the built command, and some the chart, which no import shows. */
function testProject(root) {
  const tier = INTEGRATION.includes(basename(root)) ? 'integration' : 'system';
  const test = target(`npm test -- ${root}/`, false);
  test.inputs.push('{workspaceRoot}/{bin,docs,examples,helm,schemas}/**');
  const targets = { lint: lint(root), test: { ...test, parallelism: false } };
  return { name: `test-${basename(root)}`, tags: [tier], implicitDependencies: ['cli'], targets };
}

exports.createNodesV2 = [
  '{libs/*/tsconfig.json,services/*/tsconfig.json,test/*/*.test.ts}',
  (files) =>
    files.map((file) => {
      const root = dirname(file);
      return [file, { projects: { [root]: root.startsWith('test/') ? testProject(root) : sourceProject(root) } }];
    }),
];
