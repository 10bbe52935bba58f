import { plainDate, routingCheckDigit } from '@estes/contracts';

export interface DemoCreditUnion {
  readonly id: string;
  readonly name: string;
  readonly timeZone: string;
  readonly routingNumber: string;
  readonly cardPrefix: string;
  readonly memberCount: number;
}

/** No routing number that begins with 99 is ever assigned. */
export function syntheticRoutingNumber(serial: number): string {
  const firstEight = `99${String(serial).padStart(6, '0')}`;
  return `${firstEight}${routingCheckDigit(firstEight)}`;
}

// A card number that begins with 9 goes on with its country's code, and no country has 999.
export const ASPEN: DemoCreditUnion = {
  id: 'demo-aspen',
  name: 'Synthetic Aspen Credit Union',
  timeZone: 'America/Denver',
  routingNumber: syntheticRoutingNumber(1),
  cardPrefix: '999901',
  memberCount: 36,
};

export const BIRCH: DemoCreditUnion = {
  id: 'demo-birch',
  name: 'Synthetic Birch Credit Union',
  timeZone: 'America/New_York',
  routingNumber: syntheticRoutingNumber(2),
  cardPrefix: '999902',
  memberCount: 24,
};

export const DEMO_CREDIT_UNIONS = [ASPEN, BIRCH];

/** Fixed dates, so that every demo is the same and a start that resumes asks for the same things. */
export const OPENING_DATE = plainDate.parse('2026-06-01');
export const LAST_SEEDED_DATE = plainDate.parse('2026-06-04');
