// Lets this process require the project's TypeScript, whatever its working directory.
const { join } = require('node:path');

process.env.TSX_TSCONFIG_PATH = join(__dirname, '..', 'tsconfig.base.json');
require('tsx');
