import fc from 'fast-check';
import { Api, shared } from '../support/api.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { INSURANCE_PLANS } from '../support/escrow.ts';
import { patch } from '../support/loans.ts';
import { LONG } from '../support/long.ts';
import { furnish, operationOf, requestFor, ROUTES, send } from '../support/routes.ts';

/** Raise it to search further. */
const RUNS_PER_FIELD = Number(process.env.ESTES_TEST_RUNS ?? (LONG ? 20 : 3));

const ODD_TEXT = [
  ...['', ' ', '\0', 'a\0b', 'a\r\nb', '\x1b[0m', '\x7f', '\u202e', '\ud800', '\uffff', '😀'],
  ...['%', '\\', "'", '..', 'null', '__proto__', 'constructor', 'İ', '١٢', 'x'.repeat(300)],
];
const NUMBERS = [0, -1, 0.5, 99, 100, 2 ** 15, 2 ** 31, 2 ** 53, 1e21, 1e308, -1e308, 5e-324];
const NUMERALS = [
  ...['0', '-0', '-1', '0.001', '1e3', '0x10', 'NaN', 'Infinity', '2147483648', '999999999'],
  ...['9999999999.99', '10000000000.00', '9999999999999999.99', '9223372036854775808'],
];
const DATES = ['0000-01-01', '1880-01-01', '2027-02-29', '2199-12-31', '9999-12-31', 'infinity'];
const TIMES = ['T00:00:00+23:59', 'T23:59:59-23:59', 'T23:59:60Z', 'T00:00:00.0000000001Z'];

const anyOf = (values) => fc.constantFrom(...values);

/** Values at and beyond the edges of a field's type, and now and then of another type. */
function absurd(schema, valid) {
  const { type, format, pattern, anyOf: [alternative] = [] } = schema;
  if (alternative) return fc.oneof(...schema.anyOf.map((each) => absurd(each, valid)));
  const text = anyOf(ODD_TEXT);
  const spoilt = text.map((odd) => (valid ?? schema.examples?.[0] ?? '') + odd);
  const edges = () => {
    if (format === 'date') return anyOf(DATES);
    if (format === 'date-time')
      return fc.tuple(anyOf(DATES), anyOf(TIMES)).map((it) => it.join(''));
    if (type === 'integer' || type === 'number') return anyOf(NUMBERS);
    if (type === 'boolean') return fc.boolean();
    if (type === 'array') return fc.array(absurd(schema.items), { maxLength: 3 });
    if (type === 'object') {
      const fields = Object.entries(schema.properties ?? {});
      return fc.record(Object.fromEntries(fields.map(([key, each]) => [key, absurd(each)])));
    }
    if (schema.enum) return anyOf(schema.enum);
    const matching = pattern ? [fc.stringMatching(new RegExp(pattern))] : [text];
    return fc.oneof(anyOf(NUMERALS), spoilt, ...matching);
  };
  return fc.oneof(
    { weight: 6, arbitrary: edges() },
    { weight: 1, arbitrary: text },
    { weight: 1, arbitrary: fc.jsonValue({ maxDepth: 2, stringUnit: 'binary' }) },
  );
}

function* propertiesOf({ properties = {} }, place) {
  for (const [name, schema] of Object.entries(properties)) {
    yield { place: [...place, name], schema };
    yield* propertiesOf(schema, [...place, name]);
  }
}

/** Each field that the document gives a route, with its place in a request. */
function fieldsOf({ parameters, requestBody }) {
  const inUrl = parameters
    .filter((each) => each.in !== 'header' && each.name !== 'creditUnionId')
    .map((each) => ({ place: [each.in, each.name], schema: each.schema }));
  const body = requestBody?.content['application/json']?.schema ?? {};
  return [...inUrl, ...propertiesOf(body, ['body'])];
}

const replaced = (whole, [key, ...rest], value) =>
  key === undefined ? value : { ...whole, [key]: replaced(whole?.[key], rest, value) };

const forUrl = (value) =>
  (typeof value === 'string' ? value : JSON.stringify(value)).toWellFormed();

let its, document;
beforeAll(async () => {
  its = await furnish();
  document = await new Api(shared()).get('/v1/openapi.json');
});

test.each(ROUTES)('no value of any field breaks %s', async (route) => {
  const operation = operationOf(document, route);
  for (const { place, schema } of fieldsOf(operation)) {
    const valid = place.reduce((part, key) => part?.[key], requestFor(route, its));
    const values = absurd(schema, valid).map(place[0] === 'body' ? (value) => value : forUrl);
    const property = fc.asyncProperty(fc.constant(place.join('.')), values, async (_, value) => {
      const request = replaced(requestFor(route, its), place, value);
      const { status, body } = await send(its.cu, route, request);

      expect(status).toBeLessThan(500);
      // An empty or dotted parameter makes the path of another route, or of none.
      if (status < 400 || (place[0] === 'path' && /^\.{0,2}$/.test(value))) return;
      expect(operation.responses[status]?.description).toContain(`\`${body.code}\``);
    });
    await fc.assert(property, { numRuns: RUNS_PER_FIELD, endOnFailure: true });
  }
});

test('whatever was accepted can be read back, and the books prove', async () => {
  for (const route of ROUTES.filter((each) => each.startsWith('GET'))) {
    // An empty list of plans was accepted above, and a cover that is not sold has no price.
    if (route.endsWith('/insurance/quote')) {
      await patch(its.cu, '/loan-settings', { insurancePlans: INSURANCE_PLANS });
    }
    expect([route, (await send(its.cu, route, requestFor(route, its))).status]).toEqual([
      route,
      200,
    ]);
  }
  expect(await its.cu.get('/ledger/proof')).toMatchObject({ balanced: true });
});

test.each(['9999-12-31T23:59:59-23:59', '2200-01-01T00:00:00Z'])(
  'a hold cannot expire at %s',
  async (expiresAt) => {
    const hold = { amount: '1.00', expiresAt };

    const { errors } = await its.cu.refusal('POST', `/accounts/${its.account}/holds`, hold);

    expect(errors).toEqual([{ field: 'expiresAt', message: 'must fall between 1880 and 2199' }]);
  },
);

test('a credit union cannot begin on a date that has no next', async () => {
  await expect(openCreditUnion({ businessDate: '2199-12-31' })).rejects.toThrow(
    /400.*businessDate: must fall between 1970 and 2099/,
  );
});
