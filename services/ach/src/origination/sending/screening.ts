import { compliance, type Context, type origination } from '@estes/contracts';
import type { Call } from '@estes/infra';
import type { StoredPayment } from '../payments/payment-store.ts';

/** Screens every party in full, and not as the entry cuts its name short. */
export async function screenRecipients(
  call: Call,
  context: Context,
  { entries }: StoredPayment,
): Promise<origination.Screening> {
  const everyone = entries.flatMap(({ name, own }) => [name, ...(own?.parties ?? [])]);
  const waiting = [...new Set(everyone)].filter(Boolean);
  const hits: origination.Screening['hits'] = [];
  let missed = false;
  while (waiting.length > 0) {
    const names = waiting.splice(0, compliance.MAX_NAMES_AT_ONCE).map((name) => ({ name }));
    const { findings } = await call(compliance.screenNames, { names }, context);
    for (const [at, { status, matches }] of findings.entries()) {
      if (status === 'possible_hit') hits.push({ name: names[at]?.name ?? '', matches });
      missed ||= status === 'not_screened';
    }
  }
  return { status: hits.length > 0 ? 'possible_hit' : missed ? 'not_screened' : 'clean', hits };
}
