import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

const PROMTOOL = 'github.com/prometheus/prometheus/cmd/promtool@v0.316.0';
const bin = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'estes/tools');

const isOnPath = (tool) =>
  process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, tool)));

function goInstall(...packages) {
  // Each tool runs for a moment, so optimizing it would cost more time than it saves.
  const quickly = ['-gcflags=all=-N -l -dwarf=false', '-ldflags=-s -w'];
  const ran = spawnSync('go', ['install', ...quickly, ...packages], {
    cwd: new URL('tools', import.meta.url),
    env: { ...process.env, GOBIN: bin, CGO_ENABLED: '0' },
    encoding: 'utf8',
  });
  if (ran.error) throw new Error('The chart tests need Go 1.26 or later on the PATH.');
  if (ran.status !== 0)
    throw new Error(`Go could not build ${packages.join(' or ')}:\n${ran.stderr}`);
}

/** Builds into the user's cache whatever the tests run that is not already on the PATH. */
export default function buildTools() {
  console.error('\nBuilding tools, which takes some minutes the first time…');
  goInstall('./...', ...(isOnPath('helm') ? [] : ['helm.sh/helm/v4/cmd/helm']));
  process.env.PATH += delimiter + bin;
  if (!isOnPath('promtool')) goInstall(PROMTOOL);
}
