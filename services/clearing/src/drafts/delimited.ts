/** The plain format for drafts: a table with headings, and a return file of the same kind. */
import { amountOrZero, clearing, formatCents, tabular, text } from '@estes/contracts';
import type { Content, PlainDate } from '@estes/contracts';
import type { Source } from '@estes/infra';
import { z } from 'zod';
import { rowsIn, type PostingTable } from '../senders/posting-table.ts';
import type { StoredDraft } from './draft-store.ts';
import { asMicr, type Draft } from './draft.ts';
import { RETURN_REASONS, type ReturnCode } from './return-reasons.ts';

const { date, dollars, expected, identifier, optional, required } = tabular;

/** It goes back in the return file, where it needs no quotes and can begin no formula. */
const token = z
  .string()
  .regex(/^[A-Za-z\d][\w.-]{0,39}$/, 'must be up to 40 letters, digits and hyphens');

const COLUMNS = {
  processorId: optional(['processor id', 'processor'], identifier(token)),
  micrAccount: expected(
    ['micr account', 'micr account number', 'account number', 'account'],
    identifier(text(40)),
  ),
  serial: expected(
    ['draft number', 'check number', 'serial number', 'serial'],
    identifier(text(20)),
  ),
  amount: required(['amount', 'draft amount', 'check amount'], dollars(amountOrZero)),
  trace: required(['trace', 'trace number', 'sequence number'], identifier(token)),
  routingNumber: optional(['routing number', 'routing'], identifier(text(20))),
  writtenOn: optional(['check date', 'draft date'], date),
};

export const DRAFT_TABLE: PostingTable<typeof COLUMNS> = {
  columns: COLUMNS,
  keyColumn: 'micrAccount',
  direction: 'debit',
  amountOf: ({ amount }) => amount,
  gistOf: ({ micrAccount = '', serial = '', trace, amount }) => [
    ...[micrAccount, serial, trace].map(clearing.micrKey),
    amount,
  ],
};

export async function* delimitedDrafts(
  source: Source,
  presentedOn: PlainDate,
): AsyncGenerator<Draft> {
  for await (const row of rowsIn(DRAFT_TABLE, source)) {
    const { amount, trace, writtenOn, processorId = '', routingNumber } = row;
    yield {
      ...{ amount, trace, writtenOn, processorId, presentedOn, images: [] },
      micrAccount: asMicr(row.micrAccount ?? ''),
      serial: asMicr(row.serial ?? ''),
      // A spreadsheet drops the leading zero of the eastern districts.
      routingNumber: routingNumber && asMicr(routingNumber).padStart(9, '0'),
    };
  }
}

export interface ReturnedDraft {
  readonly draft: StoredDraft;
  readonly code: ReturnCode;
}

const HEADINGS =
  'processor id,micr account,draft number,amount,trace,presented date,return code,return reason';

/** The last row is the total, by which the processor can tell that the file is whole. */
export async function* delimitedReturns(
  returns: AsyncIterable<ReturnedDraft> | Iterable<ReturnedDraft>,
): Content {
  const row = (...cells: (string | number | null)[]): Buffer => Buffer.from(`${cells.join()}\r\n`);
  let total = 0n;
  yield row(HEADINGS);
  for await (const { draft, code } of returns) {
    const { processorId, micrAccount, draftNumber, amount, trace, presentedOn } = draft;
    const why = [code, RETURN_REASONS[code]];
    yield row(
      processorId,
      micrAccount,
      draftNumber,
      formatCents(amount),
      trace,
      presentedOn,
      ...why,
    );
    total += amount;
  }
  yield row('Total', '', '', formatCents(total), '', '', '', '');
}
