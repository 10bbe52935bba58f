import fc from 'fast-check';
import { HledgerWriter } from './format.ts';

const chartWith = (title) => [
  { number: '801100', title, class: 'liability', contra: false },
  { number: '902000', title: 'Share drafts', class: 'shares', contra: false },
];

const PAYROLL = {
  ...{ id: 'e1', source: 'deposits', position: 7, purpose: 'ach', channel: 'ach', actor: 'system' },
  ...{ businessDate: '2027-03-08', effectiveDate: '2027-03-06', reverses: null },
  description: 'ACME PAYROLL',
  reference: '091000010000001',
  legs: [
    { ledgerAccount: '801100', amount: 1_840_00n },
    { ledgerAccount: '902000', amount: -1_840_00n },
  ],
};

test('an entry is a cleared transaction, with its source in tags', () => {
  expect(new HledgerWriter(chartWith('ACH settlement')).entry(PAYROLL)).toBe(`
2027-03-08 * (e1) ACME PAYROLL
    ; source:deposits, position:7, purpose:ach, channel:ach, actor:system, effective:2027-03-06, reference:091000010000001
    Liabilities:801100 ACH settlement                    1840.00 USD
    Shares:902000 Share drafts                          -1840.00 USD
`);
});

test('no text adds a line, a comment, a tag or a level of account', () => {
  const text = fc.string({
    unit: fc.constantFrom(...'a;|:,[]()*!# \t\r\n\u00a0\u2028é'),
    minLength: 1,
  });
  fc.assert(
    fc.property(text, text, text, text, (title, description, reference, actor) => {
      const written = new HledgerWriter(chartWith(title)).entry({
        ...PAYROLL,
        ...{ description, reference, actor },
      });

      const [, heading, tags, posting, ...rest] = written.split(/[\r\n\u2028]/);
      expect(rest).toHaveLength(2);
      expect(heading).toMatch(/^2027-03-08 \* \(e1\) [^;|]*$/);
      expect(tags).toMatch(/^ {4}; (\w+:[^,:[\]]*, ){6}reference:[^,:[\]]*$/);
      expect(posting).toMatch(/^ {4}Liabilities:801100( [^\s:;]+)* {2,}1840\.00 USD$/);
    }),
  );
});
