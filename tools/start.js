require('./install').installThenRun('demo/main.ts');
