// Every check, then one line of totals. A step that fails counts as one failure and does not stop the rest.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ensureChromium } from './chromium.js';
import { run } from './shell.js';

const failedSteps = [];

try {
  process.env.SINEW_CHROMIUM = await ensureChromium();
} catch (error) {
  console.error(error.message);
  failedSteps.push('chromium');
}

for (const script of ['lint', 'typecheck', 'build']) {
  if (!run(`npm run --silent ${script}`)) failedSteps.push(script);
}

const folder = mkdtempSync(join(tmpdir(), 'sinew-test-'));
const reportFile = join(folder, 'report.json');
const filters = process.argv.slice(2).map((filter) => JSON.stringify(filter));
const succeeded = run(
  `npx vitest run ${filters.join(' ')} --reporter=default --reporter=json --outputFile.json="${reportFile}"`,
);
const report = existsSync(reportFile) ? JSON.parse(readFileSync(reportFile, 'utf8')) : {};
rmSync(folder, { recursive: true });

const { numTotalTests: total = 0, numPassedTests: passed = 0, numFailedTests: failedTests = 0 } = report;
// A file that does not load, or a hook that throws, fails the run without failing any one test.
if (!succeeded && failedTests === 0) failedSteps.push('vitest');
if (failedSteps.length > 0) console.log(`\nFailed steps: ${failedSteps.join(', ')}`);

const failed = failedTests + failedSteps.length;
console.log(`\n${passed} passed, ${failed} failed, ${total - passed - failedTests} skipped`);
process.exitCode = failed > 0 ? 1 : 0;
