#!/usr/bin/env node
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const cli = join(__dirname, '..', 'dist', 'cli.js');

if (existsSync(cli)) {
  require(cli);
} else {
  console.error('tickbridge: not built yet. Run `npm ci && npm run build` in the checkout.');
  process.exitCode = 1;
}
