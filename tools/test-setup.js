// Runs before each test file is loaded.
const { setTimeout: sleep } = require('node:timers/promises');

const DAY_MILLIS = 86_400_000;
/** Few files take longer. */
const FILE_MILLIS = 180_000;

// One commit gives one result. TICKBRIDGE_SEED tries other cases.
jest.doMock('fast-check', () => {
  const fc = jest.requireActual('fast-check');
  fc.configureGlobal({ seed: Number(process.env.TICKBRIDGE_SEED ?? 1) });
  return fc;
});

/** A test's live day is today in UTC, and the simulated exchange closes at midnight. */
module.exports = async () => {
  const left = DAY_MILLIS - (Date.now() % DAY_MILLIS);
  if (left > FILE_MILLIS) return;
  process.stderr.write(`Waiting ${Math.ceil(left / 1000)} s for midnight UTC to pass.\n`);
  await sleep(left + 1000);
};
