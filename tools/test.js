require('./install').installThenRun('test-run/main.ts');
