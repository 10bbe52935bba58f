// Installs, builds and finds Redis, skipping whatever is already done. It needs only Node.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const quiet = { TURBO_TELEMETRY_DISABLED: '1', CHECKPOINT_DISABLE: '1' };

function fail(message) {
  console.error(message);
  process.exit(1);
}

function npm(...flags) {
  const env = { ...process.env, ...quiet };
  const ran = spawnSync('npm', flags, { cwd: root, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (ran.status !== 0) fail(ran.error?.message ?? `${ran.stdout}${ran.stderr}`);
}

/** Runs a step unless it last succeeded with the same inputs. */
function step(name, message, inputs, run) {
  const stamp = join(root, 'node_modules', `.estes-${name}`);
  const digest = () => createHash('sha256').update(inputs()).digest('hex');
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, 'utf8') === digest()) return;
  console.error(message);
  run();
  fs.writeFileSync(stamp, digest());
}

/** The name, size and time of everything that the build reads or writes. */
function listing(folder) {
  return fs.readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (/^(node_modules|\.turbo)$|\.(test|fixture)\.ts$/.test(entry.name)) return [];
    if (entry.isDirectory()) return listing(path);
    const { size, mtimeMs } = fs.statSync(join(root, path));
    return [`${path} ${size} ${mtimeMs}`];
  });
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) fail('Estes needs Node 20.19 or later.');

// npm runs `prepare` before it packs, and in the clone that a git URL is installed from. It also
// does after `npm ci`, which is left to install and nothing more.
const preparing = process.argv.includes('--prepare');
if (preparing && process.env.npm_command === 'ci') process.exit();

if (!preparing || !fs.existsSync(join(root, 'node_modules/turbo'))) {
  step(
    'installed',
    'Installing…',
    () => fs.readFileSync(join(root, 'package-lock.json')),
    () => npm('ci', '--include=dev', '--no-dry-run', '--no-audit', '--no-fund'),
  );
}
step(
  'built',
  'Building…',
  () => ['contracts', 'infra', 'services', 'gateway', 'scripts'].flatMap(listing).join('\n'),
  () => npm('run', 'build'),
);
if (preparing) process.exit();

const { obtainRedis } = await import('../infra/dist/embedded/redis-binary.js');
try {
  obtainRedis();
} catch (error) {
  fail(error.message);
}
