// The first step of `npm start` and `npm test`. It is plain JavaScript, since nothing may be installed yet.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');

const ROOT = join(__dirname, '..');

function fail(text) {
  console.error(text);
  process.exit(1);
}

function readJson(...path) {
  return JSON.parse(readFileSync(join(ROOT, ...path), 'utf8'));
}

function checkNode() {
  const oldest = readJson('package.json').engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
    fail(`tickbridge needs Node.js ${oldest} or later, and this is ${process.versions.node}.`);
  }
}

/** npm writes its own copy of the lock file last, so an interrupted install does not pass for a whole one. */
function isInstalled() {
  if (!existsSync(join(ROOT, 'node_modules', '.package-lock.json'))) return false;
  const installed = readJson('node_modules', '.package-lock.json').packages;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

async function npmCi() {
  console.error('Installing dependencies with npm ci.');
  // No dependency needs its install script, and ours only builds, which the caller does next.
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  const npm = spawn('npm', args, { cwd: ROOT, stdio: ['ignore', 2, 2] });
  const stop = () => npm.kill('SIGKILL');
  process.on('SIGTERM', stop);
  const [status] = await once(npm, 'exit').catch((error) => fail(`Could not run npm: ${error.message}`));
  process.off('SIGTERM', stop);
  if (status !== 0) fail('The dependencies were not installed.');
}

/** Installs the locked dependencies unless they are there, then runs a TypeScript file in this process. */
async function installThenRun(file) {
  checkNode();
  if (!isInstalled()) await npmCi();
  require('./load-typescript');
  require(join(__dirname, file));
}

module.exports = { installThenRun };
