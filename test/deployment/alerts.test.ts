import { parse } from 'yaml';
import { read, run, SOURCE } from './product.ts';

const RULES = 'charts/estes/files/alerts.yml';
const CASES = 'test/deployment/alert-cases.yml';
const rules = parse(read(RULES)).groups.flatMap((group) => group.rules);

/** The names that /metrics gives to what the source declares. */
function exportedMetrics() {
  const suffixes = { Histogram: ['_bucket', '_count', '_sum'], Counter: ['_total'] };
  const created = [...SOURCE.matchAll(/\.create(\w+)\('(estes_\w+)'/g)].flatMap(([, kind, name]) =>
    (suffixes[kind] ?? ['']).map((suffix) => name + suffix),
  );
  // `observeGauges` takes descriptions by name.
  return [...created, ...SOURCE.match(/\bestes_\w+(?=: ['"])/g)];
}

test('Prometheus accepts the rules', () => {
  const report = run('promtool', ['check', 'rules', '--lint-fatal', RULES]);
  expect(report).toContain(`${rules.length} rules found`);
});

test('each alert fires when it should, and only then', () => {
  expect(run('promtool', ['test', 'rules', CASES])).toContain('SUCCESS');
  const expected = read(CASES).match(/(?<=alertname=")\w+/g);
  expect(new Set(expected)).toEqual(new Set(rules.map(({ alert }) => alert)));
});

test('each metric in a rule is one that the source declares', () => {
  const named = rules.flatMap(({ expr }) => expr.match(/\bestes_\w+/g) ?? []);
  expect(named.length).toBeGreaterThan(0);
  expect(exportedMetrics()).toEqual(expect.arrayContaining(named));
});
