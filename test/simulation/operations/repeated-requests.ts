/** None of these reaches the model, so any effect shows as a difference. */

async function repeatRequest(world) {
  const earlier = world.dice.pick(world.requests);
  if (!earlier) return;
  const { path, body, key, status, answer } = earlier;
  world.tell(`repeat a request for ${body.amount ?? 'no stated amount'} under its key`);
  world.saw('an HTTP request was repeated');
  world.saw('a refused HTTP request was repeated', status >= 400);

  const again = await world.cu.request('POST', path, body, { key });

  expect({ status: again.status, answer: again.body }).toEqual({ status, answer });
}

async function reuseKey(world) {
  const earlier = world.dice.pick(world.requests.filter(({ body }) => body.amount && !body.tender));
  if (!earlier) return;
  const { path, body, key } = earlier;
  world.tell(`reuse the key of a request for ${body.amount} with another amount`);

  const refusal = await world.cu.refusal(
    'POST',
    path,
    { ...body, amount: `1${body.amount}` },
    { key },
  );

  expect(refusal).toMatchObject({ status: 422, code: 'idempotency_key_reused' });
}

export const operations = [
  { weight: 6, play: repeatRequest },
  { weight: 1, play: reuseKey },
];
