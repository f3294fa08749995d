// A jest results processor, which leaves the counts where `npm test` asks for them.
const { writeFileSync } = require('node:fs');

module.exports = (results) => {
  const tally = {
    passed: results.numPassedTests,
    // A suite that cannot be loaded has no tests to fail.
    failed: results.numFailedTests + results.numRuntimeErrorTestSuites,
    skipped: results.numPendingTests + results.numTodoTests,
  };
  writeFileSync(process.env.TICKBRIDGE_TALLY_FILE, JSON.stringify(tally));
  return results;
};
