/** Field 7: MMDDhhmmss in UTC. */
export function formatTransmissionTime(at: Date): string {
  const digits =
    (at.getUTCMonth() + 1) * 1e8 +
    at.getUTCDate() * 1e6 +
    at.getUTCHours() * 1e4 +
    at.getUTCMinutes() * 1e2 +
    at.getUTCSeconds();
  return String(digits).padStart(10, '0');
}

/**
 * The field has no year, so this takes the one nearest to `now`: an advice stamped on December 31
 * and delivered on January 1 belongs to the old year.
 */
export function parseTransmissionTime(text: string, now: Date): Date | undefined {
  const part = (at: number): number => Number(text.slice(at, at + 2));
  const distanceMs = (at: Date): number => Math.abs(at.getTime() - now.getTime());
  const thisYear = now.getUTCFullYear();
  return (
    [thisYear - 1, thisYear, thisYear + 1]
      .map((year) => new Date(Date.UTC(year, part(0) - 1, part(2), part(4), part(6), part(8))))
      // Date.UTC turns February 30 into March, which is then written differently.
      .filter((at) => !Number.isNaN(at.getTime()) && formatTransmissionTime(at) === text)
      .sort((a, b) => distanceMs(a) - distanceMs(b))[0]
  );
}
