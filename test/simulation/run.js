import { parseArgs } from 'node:util';
import { fileURLToPath } from 'node:url';
import { run as runJest } from 'jest';

const USAGE = `Usage: npm run test:simulation -- [--seed N] [--runs N] [--weeks N] [--plant NAME]

  --seed N      the first run's seed; each later run takes the next
  --runs N      how many credit unions to simulate
  --weeks N     how long each one lives
  --plant NAME  plant a double posting from plants.ts, to see the simulation fail`;

function readFlags() {
  const text = { type: 'string' };
  const options = { seed: text, runs: text, weeks: text, plant: text, help: { type: 'boolean' } };
  const { plant, help, ...numbers } = parseArgs({ options }).values;
  if (help) {
    console.log(USAGE);
    process.exit(0);
  }
  for (const [name, value] of Object.entries(numbers)) {
    if (!/^[1-9]\d{0,14}$/.test(value)) {
      throw new Error(`--${name} must be a whole number above zero, and is "${value}".`);
    }
    numbers[name] = Number(value);
  }
  return { ...numbers, ...(plant !== undefined && { plant }) };
}

let flags;
try {
  flags = readFlags();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}

process.env.ESTES_SIMULATION = JSON.stringify(flags);
const here = (name) => fileURLToPath(new URL(name, import.meta.url));
// With flags, only the runs that were asked for. Without, the simulation's own tests too.
const only = Object.keys(flags).length > 0 ? ['--runTestsByPath', here('runs.test.ts')] : [];
await runJest(['--config', here('jest.config.js'), '--runInBand', '--verbose', ...only]);
