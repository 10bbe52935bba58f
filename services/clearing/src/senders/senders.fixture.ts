import { parseAccountNumber } from '@estes/contracts';
import { Directory } from './directory.ts';

export function sourceOf(content, pieceBytes = 65_536) {
  const bytes = Buffer.from(content);
  return {
    sizeBytes: bytes.length,
    async *read(start, end) {
      for (let at = start; at < end; at += pieceBytes) {
        yield bytes.subarray(at, Math.min(at + pieceBytes, end));
      }
    },
  };
}

export const lines = (...rows) => `${rows.join('\r\n')}\r\n`;

export const account = parseAccountNumber;

/** Open savings accounts with nothing in them, but for what is said of each. */
export function directoryOf(accounts) {
  const usual = { kind: 'savings', plan: null, isOpen: true, isLocked: false, available: 0n };
  return new Directory(
    Object.entries(accounts).map(([number, its]) => {
      return { accountNumber: account(number), ...usual, ...its };
    }),
  );
}

export async function all(iterable) {
  const gathered = [];
  for await (const each of iterable) gathered.push(each);
  return gathered;
}

/** The sentence that it is refused with. */
export async function refusalOf(promise) {
  const error = await promise.then(
    () => new Error('It was not refused.'),
    (thrown) => thrown,
  );
  if (!error.code) throw error;
  return error.message;
}
