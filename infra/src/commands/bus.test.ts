import { Refusal, runtimeOf, scheduling, systemContext } from '@estes/contracts';
import { createLog } from '../telemetry/log.ts';
import { acceptJob, Bus, handle } from './bus.ts';

const { closeDay, getCalendar } = scheduling;
const { startJob, getJob } = runtimeOf.scheduling;
const context = systemContext('test');

function busOf(...handlers) {
  const bus = new Bus({ log: createLog('silent') });
  bus.register(handlers);
  return bus;
}

test("a handler's own fault is not shown to its caller", async () => {
  const { call } = busOf(handle(getCalendar, () => Promise.reject(new Error('Row 900001234'))));

  await expect(call(getCalendar, {}, context)).rejects.toMatchObject({
    code: 'internal_error',
    message: expect.not.stringContaining('900001234'),
  });
});

test('an outage after a job was queued never says that nothing was done', async () => {
  const { call } = busOf(
    handle(startJob, async () => ({ id: 'scheduling-1' })),
    handle(getJob, () => Promise.reject(new Refusal('unavailable', 'Nothing was done.'))),
  );
  const close = [closeDay, { through: '2027-03-05' }, context];

  expect(await acceptJob(call, ...close)).toMatchObject({ id: 'scheduling-1', status: 'queued' });
  await expect(call(...close)).rejects.toMatchObject({ code: 'outcome_unknown' });
});
