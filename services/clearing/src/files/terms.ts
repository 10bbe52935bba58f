import type { clearing, Context, deposits } from '@estes/contracts';
import { FORMATS } from '../formats.ts';
import type { ReceivedFile } from './file-store.ts';

type Filed = Pick<ReceivedFile, 'id' | 'kind' | 'terms'>;

/** What `deposits` is told of a file with each of its items. */
export function termsOf({ id, kind, terms }: Filed): deposits.ItemRun {
  return { ...FORMATS[kind].terms, ...terms, fileId: id };
}

export function throughChannelOf(kind: clearing.FileKind, context: Context): Context {
  return { ...context, channel: kind === 'ach' ? 'ach' : 'file' };
}
