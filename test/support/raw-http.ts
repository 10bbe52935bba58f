import { connect } from 'node:net';

/**
 * Writes what no HTTP client would, leaves the connection open, and gives the first response as
 * `{status, type, body}`. So an answer shows that the server did not wait for more.
 */
export async function rawRequest({ url }, ...parts) {
  const { hostname, port } = new URL(url);
  const socket = connect(Number(port), hostname);
  for (const part of parts) socket.write(part);
  let received = '';
  for await (const chunk of socket) {
    const [head, body = ''] = (received += chunk).split('\r\n\r\n');
    const header = (name) => new RegExp(`^${name}: (.*)$`, 'im').exec(head)?.[1];
    if (Buffer.byteLength(body) >= Number(header('content-length'))) {
      const status = Number(head.split(' ')[1]);
      return { status, type: header('content-type'), body: JSON.parse(body) };
    }
  }
  throw new Error(`The connection ended after: ${received}`);
}

/** The head of a request to a credit union's route, signed in. */
export const headOf = (cu, method, path, ...headers) =>
  [
    `${method} ${cu.prefix}${path} HTTP/1.1`,
    'host: estes',
    `authorization: Bearer ${cu.connection.token}`,
    ...headers,
    '\r\n',
  ].join('\r\n');
