import { setTimeout as sleep } from 'node:timers/promises';
import { isOutage } from '@estes/contracts';

const MOST_ATTEMPTS = 20;
const PAUSE_MS = 500;

/** A machine that is busy starting can miss a database deadline, which must not end the start. */
export async function patiently<T>(repeatable: () => Promise<T>): Promise<T> {
  for (let attempts = 1; ; attempts++) {
    try {
      return await repeatable();
    } catch (error) {
      if (!isOutage(error) || attempts === MOST_ATTEMPTS) throw error;
      await sleep(PAUSE_MS);
    }
  }
}
