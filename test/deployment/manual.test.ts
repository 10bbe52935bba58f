import { parse } from 'yaml';
import { flagsOf, read, VARIABLES } from './product.ts';

const manual = read('docs/deployment.md');
const unmentioned = (names) => names.filter((name) => !manual.includes(`\`${name}\``));

test('the manual has every variable, and no other', () => {
  expect(new Set(manual.match(/\bESTES_[A-Z_]+/g))).toEqual(new Set(VARIABLES));
});

test.each(['start', 'serve'])('the manual has every flag of estes %s', (command) => {
  expect(unmentioned(flagsOf(command))).toEqual([]);
});

test('the manual has every alert', () => {
  const rules = parse(read('charts/estes/files/alerts.yml')).groups.flatMap(({ rules }) => rules);
  expect(unmentioned(rules.map(({ alert }) => alert))).toEqual([]);
});
