import type { clearing, Context, deposits } from '@estes/contracts';
import type { Report } from '@estes/infra';
import type { ClearingPlatform } from './platform.ts';

/** A stored copy, with what was said of it when it was uploaded. */
export interface StoredFile {
  readonly id: string;
  readonly sizeBytes: number;
  readonly options: clearing.FileOptions;
}

/** What the sender said of an item, as reports print it. */
export interface AsSent {
  readonly account: string;
  readonly name: string;
  readonly detail?: string;
}

export interface Returns {
  /** The settings that govern its overdrafts and fees. */
  readonly policy: 'ach' | 'drafts';
  /** From the settlement date. */
  readonly dueBankingDays: number;
  /** Throws a refusal if the item may not be returned with that code. */
  admit?(
    platform: ClearingPlatform,
    request: { fileId: string; position: number; returnCode: string },
    context: Context,
  ): Promise<void>;
  /** Stores the set's return files with `clearing.storeOutgoingFile`. It may be asked twice. */
  write?(platform: ClearingPlatform, returnSetId: string, context: Context): Promise<void>;
}

/** All that differs between kinds of file. */
export interface Format {
  /** Reads the stored copy, and refuses a broken one with `invalid_file`. */
  check(
    platform: ClearingPlatform,
    file: StoredFile,
    context: Context,
  ): Promise<clearing.CheckedFile>;
  /** Reads it again, and adds its items with `clearing.addItems`. */
  itemize(
    platform: ClearingPlatform,
    file: StoredFile & { balancing: clearing.BalancingOptions },
    context: Context,
    report: Report,
  ): Promise<void>;
  /** What the sender said of these items, whose positions ascend, in their order. */
  particulars?(
    platform: ClearingPlatform,
    items: { fileId: string; positions: number[] },
    context: Context,
  ): Promise<Partial<clearing.Item>[]>;
  asSent?(particulars: Partial<clearing.Item>): AsSent | undefined;
  /** `check` may give a file others. */
  readonly terms: deposits.FileTerms;
  /** Its debits post in the order of their draft numbers. */
  readonly byNumber?: true;
  /** Without it, a rejected item stays in suspense until it is moved. */
  readonly returns?: Returns;
}
