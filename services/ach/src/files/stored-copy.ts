import { clearing, type Content, type Context } from '@estes/contracts';
import type { Call } from '@estes/infra';

/** The bytes that `clearing` keeps, fetched a chunk at a time as they are read. */
export async function* storedCopy(call: Call, fileId: string, context: Context): Content {
  for (let index = 0; ; index++) {
    const { base64 } = await call(clearing.readChunk, { fileId, index }, context);
    if (base64 === null) return;
    yield Buffer.from(base64, 'base64');
  }
}
