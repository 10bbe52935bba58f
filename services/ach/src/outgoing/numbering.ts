/** What must be unique across everything that a credit union sends to its operator. */
import type { ach, bureau, PlainDate } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import type { FileDraft } from '../nacha/index.ts';

const MOST_SEQUENCE = 9_999_999;
const MODIFIERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';
const LAST_MINUTE = 24 * 60 - 1;

/**
 * The last seven digits of that many trace numbers, ascending. They begin again at 1 when a run
 * would pass 9,999,999.
 */
export async function takeTraceNumbers(tx: Transaction, count: number): Promise<string[]> {
  const taken = await tx.first<{ traces: bigint }>(sql`
    insert into numbering as n (traces) values (${count})
    on conflict (credit_union_id) do update set traces = excluded.traces +
      case when n.traces + excluded.traces > ${MOST_SEQUENCE} then 0 else n.traces end
    returning traces`);
  const first = Number(taken?.traces) - count + 1;
  return Array.from({ length: count }, (_, at) => String(first + at).padStart(7, '0'));
}

function minuteOfDay(now: Date, timeZone: string): number {
  const time = now.toLocaleTimeString('en-GB', { timeZone, hourCycle: 'h23' });
  return Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));
}

export interface Sender extends Pick<bureau.CreditUnion, 'name' | 'routingNumbers' | 'timeZone'> {
  readonly settings: Pick<ach.Settings, 'operator'>;
  readonly today: PlainDate;
}

/** When a day's 36 modifiers have been used they begin again, under a later time. */
export async function takeFileHeader(
  tx: Transaction,
  { name, routingNumbers, timeZone, settings, today }: Sender,
  now: Date,
): Promise<Omit<FileDraft, 'batches'>> {
  const taken = await tx.first<{ fileDate: PlainDate; fileCount: number; fileMinute: number }>(sql`
    insert into numbering as n (file_date, file_count, file_minute)
    values (${today}, 1, ${minuteOfDay(now, timeZone)})
    on conflict (credit_union_id) do update set file_date = greatest(n.file_date, excluded.file_date),
      file_count = case when n.file_date >= excluded.file_date then n.file_count + 1 else 1 end,
      file_minute = case when n.file_date >= excluded.file_date
        then greatest(excluded.file_minute,
          n.file_minute + (n.file_count % ${MODIFIERS.length} = 0)::integer)
        else excluded.file_minute end
    returning file_date, file_count, file_minute`);
  const { fileDate = today, fileCount = 1, fileMinute = 0 } = taken ?? {};
  const minute = fileMinute % (LAST_MINUTE + 1);
  return {
    destination: settings.operator.routingNumber,
    destinationName: settings.operator.name.toUpperCase(),
    origin: routingNumbers[0] ?? '',
    originName: name.toUpperCase(),
    creationDate: fileDate,
    creationTime: String(Math.floor(minute / 60) * 100 + (minute % 60)).padStart(4, '0'),
    idModifier: MODIFIERS.charAt((fileCount - 1) % MODIFIERS.length),
  };
}
