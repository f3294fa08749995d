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

/** These lie beside their code and need no servers, but try every byte, every step or whole days, and so are not quick. */
const SWEEPS = [
  'libs/*/src/fuzz',
  'libs/archive/src/archive-{sink,writer}',
  'libs/capture/src/read-captures',
  'libs/client/src/history/history',
  'libs/files/src/file-content',
  'libs/optiq-mdg/src/{channel/damage,mapping/nothing-dropped,standing-data/read-standing-data}',
  'libs/publisher/src/{given-batches,ledger/ledger-rewrite}',
  'services/simulator/src/{mdg/publisher,network/network}',
].map((name) => `**/${name}.test.ts`);

const integration = `**/test/{${INTEGRATION.join()}}/**/*.test.ts`;

/** Jest's patterns, by the value of TICKBRIDGE_TESTS. */
const PATTERNS = {
  all: ['<rootDir>/{libs,services,test}/**/*.test.ts'],
  unit: ['<rootDir>/{libs,services}/**/*.test.ts', ...SWEEPS.map((sweep) => `!${sweep}`)],
  integration: [integration, ...SWEEPS],
  system: ['<rootDir>/test/**/*.test.ts', `!${integration}`],
  long: ['<rootDir>/test/long/**/*.long.ts'],
};

module.exports = { INTEGRATION, PATTERNS };
