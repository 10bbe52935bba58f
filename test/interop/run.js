// Starts an Estes, and runs the Go processor against it. Arguments go to `go test`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startEstes } from '../support/instance.js';

const estes = await startEstes();
try {
  const { url, token, isoPort } = estes.connection;
  const go = spawn('go', ['test', '-count=1', '-v', ...process.argv.slice(2)], {
    cwd: new URL('.', import.meta.url),
    env: { ...process.env, ESTES_URL: url, ESTES_TOKEN: token, ESTES_ISO_PORT: String(isoPort) },
    stdio: 'inherit',
  });
  const [code] = await once(go, 'exit').catch((cause) => {
    throw new Error('The interoperability tests need Go 1.26 or later on the PATH.', { cause });
  });
  process.exitCode = code ?? 1;
  if (code !== 0) console.error(estes.output());
} finally {
  await estes.discard();
}
