import { Refusal } from '@estes/contracts';

/** Gives up on a read at the deadline. Not for a write, whose outcome would then be unknown. */
export function readBefore<T>(deadline: number | undefined, reading: Promise<T>): Promise<T> {
  if (deadline === undefined) return reading;
  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(new Refusal('unavailable', 'The card could not be looked up in time. Try again.'));
    const timer = setTimeout(giveUp, Math.max(0, deadline - Date.now()));
    void reading.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
