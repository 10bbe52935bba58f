import { pino, stdSerializers, type DestinationStream, type Logger } from 'pino';

export type { Logger } from 'pino';

const SECRET_FIELDS = ['authorization', 'token', 'password', 'pin', 'cardNumber', 'taxId'];

const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;

/**
 * A second line of defence, for a card number or a token inside a message's own words. Only
 * strings are touched, so that the line stays JSON. In them, an escaped line end parts words too.
 */
export function maskSecrets(line: string): string {
  return line.replace(JSON_STRING, (text) =>
    text
      .replace(/(?<=\\[nrt]|[^\w-])\d{9,15}(\d{4})(?![\w-])/g, '****$1')
      .replace(/estes_[\w.-]{32,}/g, '[redacted]'),
  );
}

/** An error's own fields are left out: PostgreSQL's quote the row that it refused. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  const { type, message, stack, code } = stdSerializers.err(error);
  return { type, message, stack, code: code as unknown };
}

export function createLog(level: string, destination: DestinationStream = process.stderr): Logger {
  return pino(
    {
      level,
      redact: SECRET_FIELDS.flatMap((field) => [field, `*.${field}`]),
      serializers: { err: describeError },
      hooks: { streamWrite: maskSecrets },
    },
    destination,
  );
}
