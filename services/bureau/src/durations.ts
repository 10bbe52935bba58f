export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;

export const later = (moment: Date, byMs: number): Date => new Date(moment.getTime() + byMs);
