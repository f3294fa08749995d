require('./install').install();
require('./test-run/main.ts');
