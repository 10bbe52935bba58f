import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../infra/dist/embedded/child.js';
import { newSecrets } from '../../infra/dist/secrets/secrets.js';
import { emptyFolder, freshCopy, ROOT, sh, whileRunning } from './shell.ts';

const linesOf = (file) => readFileSync(join(ROOT, file), 'utf8').split('\n');

// No engine is needed: the build stage is only shell commands, run here on what Docker would send.
test("the Dockerfile's build stage leaves an estes that serves", async () => {
  const sent = linesOf('.dockerignore').flatMap((line) => /^!(.+)/.exec(line)?.[1] ?? []);
  const context = await freshCopy((path) => sent.includes(path.split('/')[0]));
  const lines = linesOf('Dockerfile');
  const lastStage = lines.findLastIndex((line) => line.startsWith('FROM '));
  for (const line of lines.slice(0, lastStage)) {
    if (line.startsWith('RUN ')) await sh(context, line.slice('RUN '.length));
  }

  // Out of reach of the build's own node_modules, as it is in the image.
  const image = emptyFolder();
  await sh(context, `mv package ${image}/estes`);
  expect(existsSync(join(image, 'estes/node_modules/typescript'))).toBe(false);
  writeFileSync(join(image, 'secrets.json'), JSON.stringify(newSecrets()));

  // A process loads all of its code and listens, whether or not its stores are up yet.
  const unused = await freePort();
  const ports = ['--port=0', '--peer-port=0', '--iso-port=0'];
  const server = {
    command: [join(image, 'estes/gateway/bin/estes.js'), 'serve', 'all', ...ports],
    ready: /Estes is serving.*\n/,
    cwd: image,
    env: {
      ESTES_SECRETS_FILE: 'secrets.json',
      ESTES_POSTGRES: `postgres://127.0.0.1:${unused}/estes`,
      ESTES_REDIS_URL: `redis://127.0.0.1:${unused}`,
      ESTES_KAFKA_BROKERS: `127.0.0.1:${unused}`,
    },
  };
  await whileRunning(server, async (output) => {
    const { port, peerPort } = JSON.parse(/Estes is serving all: (.*)/.exec(output)[1]);
    expect((await fetch(`http://127.0.0.1:${peerPort}/readyz`)).status).toBe(200);
    expect((await fetch(`http://127.0.0.1:${port}/v1/openapi.json`)).status).toBe(200);
  });
});
