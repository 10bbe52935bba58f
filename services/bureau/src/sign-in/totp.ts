import { Secret, TOTP } from 'otpauth';

/** RFC 6238 as every authenticator has it: SHA-1, six digits, 30 seconds. */
const PERIOD_MS = 30_000;

export const newTotpSecret = (): string => new Secret({ size: 20 }).base32;

export function totpUri(secret: string, names: { issuer: string; label: string }): string {
  return new TOTP({ ...names, secret }).toString();
}

/**
 * The time step that a code is of, if that is within one of now, and later than the last one
 * accepted: RFC 6238, section 5.2, lets no code be used twice.
 */
export function stepOfCode(
  code: string,
  { secret, lastStep, now }: { secret: string; lastStep: number | null; now: Date },
): number | undefined {
  const timestamp = now.getTime();
  const drift = new TOTP({ secret }).validate({ token: code, timestamp, window: 1 });
  if (drift === null) return undefined;
  const step = Math.floor(timestamp / PERIOD_MS) + drift;
  return lastStep === null || step > lastStep ? step : undefined;
}
