import { formatDollars, ledger, type Output } from '@estes/contracts';
import { ApiClient } from '../client/api-client.ts';
import { findConnection } from '../client/connection.ts';
import { table, type Column } from './table.ts';

export interface ProveOptions {
  readonly data: string;
  readonly json?: true;
}

const CONTROLS: Column<ledger.Control>[] = [
  { title: 'Control account', cell: (row) => `${row.ledgerAccount} ${row.title}` },
  { title: 'Ledger', align: 'right', cell: (row) => formatDollars(row.ledger) },
  { title: 'Members', align: 'right', cell: (row) => formatDollars(row.members) },
  { title: 'Difference', align: 'right', cell: (row) => formatDollars(row.ledger - row.members) },
];

function findings(title: string, rows: readonly { kind: string; detail: string }[]): string[] {
  const columns: Column<(typeof rows)[number]>[] = [
    { title, cell: ({ kind }) => kind },
    { title: '', cell: ({ detail }) => detail },
  ];
  return rows.length > 0 ? [table(columns, rows)] : [];
}

function report(creditUnionId: string, proof: Output<typeof ledger.prove>): string {
  const entries = proof.entries.toLocaleString('en-US');
  return [
    `${creditUnionId}, business date ${proof.businessDate}. Journal entries: ${entries}.`,
    table(CONTROLS, proof.controls),
    ...findings('Reconciling items', proof.reconcilingItems),
    ...findings('Differences', proof.differences),
    proof.balanced ? 'The books prove.' : 'The books do not prove.',
  ].join('\n\n');
}

export async function prove(creditUnionId: string, { data, json }: ProveOptions): Promise<void> {
  const api = new ApiClient(await findConnection(data), creditUnionId);
  const proof = await api.send(ledger.prove, {});
  console.log(
    json ? JSON.stringify(proof, null, 2) : report(creditUnionId, ledger.prove.output.parse(proof)),
  );
  if (!proof.balanced) process.exitCode = 1;
}
