import { compliance } from '@estes/contracts';
import { audit, handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { USUAL_MATCHING } from '../matching/matcher.ts';

export async function readSettings(tx: Transaction): Promise<compliance.Matching> {
  const row = await tx.first<{ chosen: object }>(sql`select chosen from settings`);
  return { ...USUAL_MATCHING, ...row?.chosen };
}

export function settingsHandlers({ db, once }: Platform): Handler[] {
  return [
    handle(compliance.getSettings, (_, context) => db.read(context, readSettings)),

    handle(compliance.updateSettings, (chosen, context) =>
      once(compliance.matching, context, async (tx) => {
        tx.lock('settings');
        const before = await readSettings(tx);
        tx.send(sql`
          insert into settings (chosen) values (${JSON.stringify(chosen)})
          on conflict (credit_union_id) do update set chosen = settings.chosen || excluded.chosen`);
        const after = await readSettings(tx);
        audit(tx, context, { record: 'settings', recordId: 'sanctions', before, after });
        return after;
      }),
    ),
  ];
}
