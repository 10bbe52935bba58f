import { loans } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { z } from 'zod';

export const papers = z.object({
  disclosure: loans.disclosure.nullable(),
  collateral: z.array(loans.collateral),
  originalLoanToValue: z.string().nullable(),
});
export type Papers = z.output<typeof papers>;

export async function readPapers(tx: Transaction, loanId: string): Promise<Papers> {
  return papers.parse(await tx.first(sql`select * from papers where loan_id = ${loanId}`));
}

export function writePapers(tx: Transaction, loanId: string, changed: Papers): void {
  const { disclosure, collateral } = z.encode(papers, changed);
  tx.send(sql`
    update papers set disclosure = ${disclosure && JSON.stringify(disclosure)},
      collateral = ${JSON.stringify(collateral)}
    where loan_id = ${loanId}`);
}
