import { Refusal } from '@estes/contracts';

interface Waiting<Item, Result> {
  readonly item: Item;
  readonly resolve: (result: Result) => void;
  readonly reject: (error: unknown) => void;
}

export interface Batching<Item, Result> {
  readonly maxBatch: number;
  /** Beyond this many waiting under one key, more are refused at once. */
  readonly maxWaiting: number;
  /** Gives a result for each item, in order. An `Error` fails that item alone. */
  readonly run: (key: string, items: Item[]) => Promise<(Result | Error)[]>;
}

/**
 * Runs one batch at a time for each key. What arrives meanwhile forms the next, so a lone item
 * waits for nothing, and batches grow with the load.
 */
export function batcher<Item, Result>({
  maxBatch,
  maxWaiting,
  run,
}: Batching<Item, Result>): (key: string, item: Item) => Promise<Result> {
  const queues = new Map<string, Waiting<Item, Result>[]>();

  async function next(key: string, queue: Waiting<Item, Result>[]): Promise<void> {
    const batch = queue.splice(0, maxBatch);
    try {
      const items = batch.map(({ item }) => item);
      const results = await run(key, items);
      batch.forEach(({ resolve, reject }, at) => {
        const result = results[at] as Result | Error;
        if (result instanceof Error) reject(result);
        else resolve(result);
      });
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
    if (queue.length === 0) queues.delete(key);
    else void next(key, queue);
  }

  return (key, item) =>
    new Promise((resolve, reject) => {
      const queue = queues.get(key);
      if (!queue) {
        const fresh = [{ item, resolve, reject }];
        queues.set(key, fresh);
        // Whatever else this turn of the event loop has read joins the batch.
        setImmediate(() => void next(key, fresh));
      } else if (queue.length < maxWaiting) {
        queue.push({ item, resolve, reject });
      } else {
        const detail = `${maxWaiting} requests are already waiting. Try again shortly.`;
        reject(new Refusal('unavailable', detail));
      }
    });
}
