/**
 * Values by field number, 2 to 128, without their length prefixes. A binary field is upper-case
 * hexadecimal in every dialect. The bitmaps follow from which fields are present.
 */
export type IsoFields = Readonly<Record<number, string | undefined>>;

export interface IsoMessage {
  /** The message type identifier, such as `0200`. */
  readonly mti: string;
  readonly fields: IsoFields;
}
