import { Refusal, type PlainDate } from '@estes/contracts';
import { sql, type Sql } from '@estes/infra';

/** Business dates, both included. An end that is left out is open. */
export interface Period {
  readonly from?: PlainDate | undefined;
  readonly through?: PlainDate | undefined;
}

export function checkPeriod({ from, through }: Period): void {
  if (from && through && from > through) {
    throw new Refusal('invalid_request', `from: must not be after through, ${through}.`);
  }
}

export const firstDateOf = ({ from }: Period): Sql => sql`${from ?? '-infinity'}::date`;
export const lastDateOf = ({ through }: Period): Sql => sql`${through ?? 'infinity'}::date`;
