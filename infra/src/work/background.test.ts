import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '@estes/contracts';
import { createLog } from '../telemetry/log.ts';
import { Background } from './background.ts';

const HOUR_MS = 3_600_000;

let background, logged;
beforeEach(() => {
  logged = [];
  const write = (line) => logged.push(JSON.parse(line).msg);
  background = new Background(createLog('error', { write }));
});

test('stopping waits for work under way, cuts pauses short and begins nothing more', async () => {
  const done = [];
  background.every('Hourly', HOUR_MS, async () => done.push('hourly'));
  background.spawn('Slow', async () => {
    await once(background.signal, 'abort');
    await nextTurn();
    done.push('slow');
  });

  const stopping = background.stop();
  background.spawn('Late', async () => done.push('late'));
  await stopping;

  expect(done).toEqual(['hourly', 'slow']);
  expect(await background.pause(HOUR_MS)).toBe(false);
});

test('repeated work outlives its failures, and only a fault is logged as an error', async () => {
  const failures = [new Refusal('unavailable', 'An outage'), new Error('A fault')];

  await new Promise((resolve) => {
    background.every('Sweep', 1, async () => {
      if (failures.length > 0) throw failures.shift();
      resolve();
    });
  });
  await background.stop();

  expect(logged).toEqual(['Sweep failed']);
});
