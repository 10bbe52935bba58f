export interface Track2 {
  readonly cardNumber: string;
  /** YYMM, as in field 14. A card with no expiry has a second separator in its place. */
  readonly expiry: string | undefined;
}

// ISO 7813. The separator is `=` on the stripe, and D from a chip or a BCD link.
const TRACK_2 = /^;?(\d{1,19})[=Dd](?:(\d{4})|[=Dd]|$)/;

/** Reads field 35. The rest of the track holds verification values, and is not returned. */
export function parseTrack2(text: string): Track2 | undefined {
  const [, cardNumber, expiry] = TRACK_2.exec(text) ?? [];
  return cardNumber === undefined ? undefined : { cardNumber, expiry };
}
