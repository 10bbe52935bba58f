import {
  ach,
  type clearing,
  type Channel,
  type Context,
  type deposits,
  type Input,
} from '@estes/contracts';
import type { Call } from '@estes/infra';

/** All that differs between kinds of file. */
export interface Format {
  /** Reads the stored copy, and refuses a broken one. */
  readonly check: typeof ach.checkFile;
  /** Reads it again, and adds its items. */
  readonly itemize: typeof ach.itemizeFile;
  /** What the sender said of these items, in their order. */
  readonly particulars: (
    call: Call,
    items: { fileId: string; positions: number[] },
    context: Context,
  ) => Promise<Partial<clearing.Item>[]>;
  readonly channel: Channel;
  readonly terms: Pick<Input<typeof deposits.postItems>, 'purpose' | 'funds' | 'offset'>;
}

export const FORMATS: Record<clearing.FileKind, Format> = {
  ach: {
    check: ach.checkFile,
    itemize: ach.itemizeFile,
    particulars: async (call, items, context) =>
      (await call(ach.readEntries, items, context)).map((entry) => ({ ach: entry })),
    channel: 'ach',
    terms: { purpose: 'ach', funds: 'overdraw', offset: 'ach_settlement' },
  },
};
