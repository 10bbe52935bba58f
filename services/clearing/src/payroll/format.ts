import { clearing, plainDate } from '@estes/contracts';
import { sourceOf } from '../copies/copy-store.ts';
import type { Format } from '../format.ts';
import { readDirectory, readingsOf, routed } from '../senders/directory.ts';
import { dated, lacking } from '../senders/options.ts';
import { checkTable, inChunks, rowsIn } from '../senders/posting-table.ts';
import { Readings } from '../senders/readings.ts';
import { companies, deductionsOf, employeeDigest, noSuchCompany } from './deduction-store.ts';
import { destinationOf, payrollTable, shownNumber } from './payroll.ts';

const CODES = { payroll: 105, pension: 155, social_security: 165 };

const readings = new Readings(clearing.payrollCompany.extend({ payDate: plainDate }));

export const payrollFormat: Format = {
  terms: { purpose: 'payroll', funds: 'checked', offset: 'cash_at_bank' },

  async check(platform, file, context) {
    const { id, options } = file;
    const { source } = options;
    if (!source) throw lacking('source', "the payroll company's number");
    const company = await platform.db.read(context, (tx) => companies.find(tx, Number(source)));
    if (!company) throw noSuchCompany(source);
    const copy = sourceOf(platform, file, context);
    const { gist, ...checked } = await checkTable(payrollTable(company), copy, options);
    const identity = ['payroll', String(company.company), gist];
    const recurring = { options, identity, leastDaysApart: 6 };
    const { date: payDate, contentHash } = await dated(platform, recurring, context);
    await readings.keep(platform, { id, terms: { ...company, payDate } }, context);
    return { ...checked, contentHash, terms: { offset: company.ledgerAccount } };
  },

  async itemize(platform, file, context, report) {
    const { db, call, vault } = platform;
    const { payDate, ...terms } = await readings.of(platform, file.id, context);
    const { company, name, income } = terms;
    const loanSplits = file.balancing.loanSplits ?? terms.loanSplits;
    const employer = { creditUnionId: context.creditUnionId, company };
    const rows = rowsIn(payrollTable(terms), sourceOf(platform, file, context));

    for await (const chunk of inChunks(rows)) {
      report({ step: 'Resolving deductions', done: (chunk[0]?.position ?? 1) - 1 });
      const digests = chunk.map(({ row }) => employeeDigest(vault, employer, row.number));
      const deductions = await db.read(context, (tx) => deductionsOf(tx, digests));
      const lines = chunk.map((line, at) => ({
        deduction: deductions.get(digests[at] ?? ''),
        ...line,
      }));
      const named = lines.flatMap(({ row, deduction }) =>
        deduction
          ? [deduction, ...deduction.splits].map(({ accountNumber }) => accountNumber)
          : readingsOf(row.number),
      );
      const directory = await readDirectory(platform, named, context);

      const items = lines.map(({ position, row, deduction }): clearing.BalancedItem => {
        const { account, portions } = destinationOf(row, deduction, { directory, loanSplits });
        return {
          ...{ position, direction: 'credit', amount: row.amount, settlementDate: payDate },
          ...{ description: name, reference: `${company} ${shownNumber(row.number)}` },
          terms: { code: CODES[income], portions: portions.length > 0 ? portions : undefined },
          ...routed(account, row.amount),
        };
      });
      await call(clearing.addItems, { fileId: file.id, items }, context);
    }
  },
};
