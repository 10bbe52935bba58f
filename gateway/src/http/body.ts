import type { IncomingMessage } from 'node:http';
import { Refusal } from '@estes/contracts';

export const JSON_LIMIT_BYTES = 1024 * 1024;

function tooLarge(limitBytes: number): Refusal {
  const limit = `${limitBytes.toLocaleString('en-US')} bytes`;
  return new Refusal('too_large', `The body is over this route's limit of ${limit}.`);
}

/** Refuses at once when the declared length is over the limit, and otherwise as it is passed. */
export function limitedBody(request: IncomingMessage, limitBytes: number): AsyncIterable<Buffer> {
  if (Number(request.headers['content-length']) > limitBytes) throw tooLarge(limitBytes);
  return (async function* () {
    let bytes = 0;
    try {
      // The connection must outlive a refusal, or the sender would never read it.
      for await (const chunk of request.iterator({ destroyOnReturn: false })) {
        bytes += (chunk as Buffer).length;
        if (bytes > limitBytes) throw tooLarge(limitBytes);
        yield chunk as Buffer;
      }
    } catch (error) {
      if (error instanceof Refusal) throw error;
      throw new Refusal('invalid_request', 'The connection ended before the body did.');
    } finally {
      request.resume();
    }
  })();
}

const utf8 = new TextDecoder('utf-8', { fatal: true });

/** The body is read as JSON whatever its Content-Type says. None at all is an empty object. */
export async function jsonBody(request: IncomingMessage): Promise<object> {
  const chunks: Buffer[] = [];
  for await (const chunk of limitedBody(request, JSON_LIMIT_BYTES)) chunks.push(chunk);
  let body: unknown;
  try {
    body = JSON.parse(utf8.decode(Buffer.concat(chunks)).trim() || '{}');
  } catch (error) {
    // The parser's own message quotes the body, which may hold a card number.
    const place = /at position \d+/.exec(String(error))?.[0];
    const detail = `The body is not JSON in UTF-8${place ? `: there is a fault ${place}` : ''}.`;
    throw new Refusal('invalid_request', detail);
  }
  if (typeof body === 'object' && body !== null && !Array.isArray(body)) return body;
  throw new Refusal('invalid_request', 'The body must be a JSON object.');
}
