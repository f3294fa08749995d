// Which tests are which. Jest and Nx both read it, so it is plain JavaScript.

/** The folders of test/ whose tests join libraries to each other or to servers. The others run the whole product. */
const INTEGRATION = [
  'client',
  'gateway',
  'history',
  'kafka',
  'oeg',
  'redis',
  'sbe',
  'secure',
  'simulation',
  'spool',
  'trades',
];

const integration = `**/test/{${INTEGRATION.join()}}/**/*.test.ts`;

/** Jest's patterns, by the value of TICKBRIDGE_TESTS. */
const PATTERNS = {
  all: ['<rootDir>/{libs,services,test}/**/*.test.ts'],
  unit: ['<rootDir>/{libs,services}/**/*.test.ts'],
  integration: [integration],
  system: ['<rootDir>/test/**/*.test.ts', `!${integration}`],
  long: ['<rootDir>/test/long/**/*.long.ts'],
};

module.exports = { INTEGRATION, PATTERNS };
