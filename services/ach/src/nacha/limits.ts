export const RECORD_LENGTH = 94;
export const RECORDS_PER_BLOCK = 10;
export const FILL_RECORD = '9'.repeat(RECORD_LENGTH);

/** What bounds the reader's time and memory, whatever it is given. */
export const NACHA_LIMITS = {
  /** About 2.8 million records. */
  fileBytes: 256 * 1024 * 1024,
  /** A record together with its over-long padding. */
  lineBytes: 4096,
  /** The most that an addenda's four-digit sequence number can count. */
  addendaPerEntry: 9999,
  /** Reading stops at this many. */
  errors: 100,
  /** Later ones are only counted. */
  warnings: 100,
} as const;
