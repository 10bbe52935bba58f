import { deposits } from '@estes/contracts';
import type { ApiClient } from '../client/api-client.ts';
import { DEMO_CREDIT_UNIONS } from './credit-unions.ts';
import { patiently } from './patience.ts';

/** A line for each of the demo's credit unions. */
export function describeDemo(bureauApi: ApiClient): Promise<string[]> {
  return Promise.all(
    DEMO_CREDIT_UNIONS.map(async ({ id, name, memberCount }) => {
      const { date } = await patiently(() => bureauApi.of(id).send(deposits.getBusinessDay, {}));
      return `${id}   ${name}, ${memberCount} synthetic members, business date ${date}`;
    }),
  );
}
