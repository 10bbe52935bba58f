import { maxHeaderSize, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { Refusal } from '@estes/contracts';

/** For the whole of a request to arrive, a file included. */
export const ARRIVAL_MS = 600_000;

function refusalFor(code: string): Refusal {
  if (code === 'HPE_HEADER_OVERFLOW') {
    const limit = `${maxHeaderSize.toLocaleString('en-US')} bytes`;
    return new Refusal('too_large', `The address and headers are over the limit of ${limit}.`);
  }
  const detail =
    code === 'ERR_HTTP_REQUEST_TIMEOUT'
      ? 'The request took too long to arrive.'
      : 'The request is not valid HTTP.';
  return new Refusal('invalid_request', detail);
}

/** Answers what Node's parser would not pass to any route. There is only the socket to write to. */
export function refuseUnreadable({ code }: { code: string }, socket: Socket): void {
  if (code === 'ECONNRESET' || !socket.writable) return void socket.destroy();
  const problem = refusalFor(code).toProblem();
  const body = JSON.stringify(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status] ?? ''}`,
    'content-type: application/problem+json',
    `content-length: ${Buffer.byteLength(body)}`,
    'connection: close',
  ];
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}
