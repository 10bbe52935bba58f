import {
  bureau,
  Refusal,
  runtimeOf,
  SERVICES,
  type Context,
  type ParkedEvent,
} from '@estes/contracts';
import { handle, handleJob, type Platform, type ServiceParts } from '@estes/infra';

/** One place for an operator to ask, whichever service has the answer. */
export function operations({
  call,
}: Platform): Required<Pick<ServiceParts<unknown>, 'handlers' | 'jobs'>> {
  async function parkedEvents(context: Context): Promise<ParkedEvent[]> {
    const asked = SERVICES.map((service) => call(runtimeOf[service].listParked, {}, context));
    return (await Promise.all(asked)).flat();
  }

  return {
    handlers: [
      handle(bureau.followJob, (input, context) => {
        const service = SERVICES.find((name) => input.id.startsWith(`${name}-`));
        if (!service) throw new Refusal('not_found', 'There is no such job.');
        return call(runtimeOf[service].getJob, input, context);
      }),
      handle(bureau.listParkedEvents, async (_, context) => {
        return { items: await parkedEvents(context), nextCursor: null };
      }),
    ],
    jobs: [
      handleJob(bureau.retryParkedEvents, async (_, context) => {
        let applied = 0;
        for (const service of SERVICES) {
          applied += (await call(runtimeOf[service].retryParked, {}, context)).applied;
        }
        return { applied, stillParked: (await parkedEvents(context)).length };
      }),
    ],
  };
}
