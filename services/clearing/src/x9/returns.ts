/** The records of a return cash letter, made from the checks as they were presented. */
import type { PlainDate } from '@estes/contracts';
import type { Item } from './reader.ts';
import { record, type X9Record } from './records.ts';

/** The size that banks ask a bundle to keep to. */
const BUNDLE_ITEMS = 300;
const MAX_ADDENDA = 99;
const PAYING_BANK = '3';

export interface ReturnLetter {
  readonly from: { readonly routingNumber: string; readonly name: string };
  readonly to: { readonly routingNumber: string; readonly name: string };
  /** Eight letters and digits, which the sender must not repeat within a business date. */
  readonly id: string;
  readonly isTest: boolean;
  readonly hasImages: boolean;
  readonly businessDate: PlainDate;
  readonly createdOn: PlainDate;
  /** HHMM. */
  readonly createdAt: string;
}

export interface ReturnedCheck {
  readonly check: Item<'25'>;
  /** Of X9.100-188. */
  readonly reason: string;
  /** The business date of the bundle that presented it. */
  readonly bundleDate: PlainDate;
}

const compact = (date: PlainDate): string => date.replaceAll('-', '');
const cut = (name: string): string => name.normalize('NFKD').replace(/\p{M}/gu, '').slice(0, 18);

/** Regulation CC wants every endorsement carried back, with the paying bank's (12 CFR 229.35). */
function addendaOf({ check, reason }: ReturnedCheck, letter: ReturnLetter): X9Record[] {
  const { attached, record: detail } = check;
  const first = attached.filter((each) => each.type === '26');
  const later = attached.filter((each) => each.type === '28');
  const kept = later.slice(first.length + 2 - MAX_ADDENDA);
  const on = compact(letter.businessDate);
  const ours = record('returnAddendumD', {
    ...{ routingNumber: letter.from.routingNumber, endorsedOn: on, sequence: detail.sequence },
    ...{ truncation: 'N', correction: '0', reason, role: PAYING_BANK },
  });
  const payor = record('returnAddendumB', {
    ...{ payorName: cut(letter.from.name), auxiliaryOnUs: detail.auxiliaryOnUs },
    ...{ payorSequence: detail.sequence, payorBusinessDate: on },
  });
  return [
    ...first.map((each) => ({ ...each, type: '32' }) as const),
    payor,
    ...[...kept, ours].map((each, at) => {
      return { ...each, type: '35', number: String(at + 1).padStart(2, '0') } as const;
    }),
  ];
}

function itemOf(returned: ReturnedCheck, letter: ReturnLetter): X9Record[] {
  const { check, reason, bundleDate } = returned;
  const { payorRoutingNumber, onUs, amount, sequence, archiveType } = check.record;
  const addenda = addendaOf(returned, letter);
  const views = check.attached.filter((each) => each.type === '50' || each.type === '52');
  const detail = record('returnDetail', {
    ...{ payorRoutingNumber, onUs, amount, reason, sequence, archiveType },
    addendumCount: addenda.length,
    documentation: check.record.documentation,
    externalProcessingCode: check.record.externalProcessingCode,
    forwardBundleDate: compact(bundleDate),
  });
  // An image names the bundle that it is in.
  const bundle = { sender: letter.from.routingNumber, businessDate: compact(letter.businessDate) };
  const rebundled = views.map((view) =>
    view.type === '52' ? { ...view, ...bundle, cycle: '01', sequence } : view,
  );
  return [detail, ...addenda, ...rebundled];
}

export async function* returnRecords(
  letter: ReturnLetter,
  returns: AsyncIterable<ReturnedCheck> | Iterable<ReturnedCheck>,
): AsyncGenerator<X9Record> {
  const { from, to, id, businessDate, createdOn, createdAt } = letter;
  const [destination, sender] = [to.routingNumber, from.routingNumber];
  const heading = { collectionType: '03', destination, sender, businessDate, createdOn } as const;
  // The writer fills in the figures.
  const figures = { itemCount: 0, total: 0n, withCredits: '0' };
  const bundleControl = record('bundleControl', { ...figures, micrValidTotal: '0'.repeat(12) });

  yield record('fileHeader', {
    ...{ standardLevel: '30', use: letter.isTest ? 'T' : 'P', resend: 'N' },
    ...{ destination, origin: sender, createdOn, createdAt, idModifier: id.slice(-1) },
    ...{ destinationName: cut(to.name), originName: cut(from.name), companionDocument: '1' },
  });
  yield record('cashLetterHeader', {
    ...{ ...heading, createdAt, id, returnsIndicator: 'R' },
    // `G` is images with no paper, and `K` neither.
    ...(letter.hasImages
      ? { contents: 'I', documentation: 'G' }
      : { contents: 'E', documentation: 'K' }),
  });
  let count = 0;
  for await (const returned of returns) {
    if (count % BUNDLE_ITEMS === 0) {
      if (count > 0) yield bundleControl;
      const sequence = String(count / BUNDLE_ITEMS + 1).padStart(4, '0');
      yield record('bundleHeader', { ...heading, id, sequence, cycle: '01' });
    }
    yield* itemOf(returned, letter);
    count++;
  }
  if (count > 0) yield bundleControl;
  yield record('cashLetterControl', {
    ...{ ...figures, bundleCount: 0 },
    ...{ senderName: cut(from.name), settlementDate: compact(businessDate) },
  });
  yield record('fileControl', { ...figures, cashLetterCount: 0, recordCount: 0 });
}
