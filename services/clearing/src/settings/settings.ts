import { clearing } from '@estes/contracts';
import { audit, handle, sql, type Handler, type Transaction } from '@estes/infra';
import { z } from 'zod';
import type { ClearingPlatform } from '../platform.ts';

const POLICY = { overdrafts: true, decidedBy: 'staff', nsfFee: 0n, transferLimitFee: 0n } as const;

/** Nothing is charged until the credit union asks for it. */
export const DEFAULT_SETTINGS: clearing.Settings = {
  ach: { ...POLICY, nextDay: 'after_close' },
  drafts: { ...POLICY, minimum: null },
  dailyFeeLimit: null,
  reportRetention: 'unlimited',
  pickUp: 'balance',
};

type Changes = { ach?: object | undefined; drafts?: object | undefined };

const given = (fields: object = {}): object =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));

function changed<S extends { ach: object; drafts: object }>(base: S, changes: Changes): S {
  return {
    ...{ ...base, ...given(changes) },
    ach: { ...base.ach, ...given(changes.ach) },
    drafts: { ...base.drafts, ...given(changes.drafts) },
  };
}

export async function readSettings(tx: Transaction): Promise<clearing.Settings> {
  const row = await tx.first<{ changes: Changes }>(sql`select changes from settings`);
  if (!row) return DEFAULT_SETTINGS;
  const defaults = z.encode(clearing.settings, DEFAULT_SETTINGS);
  return clearing.settings.parse(changed(defaults, row.changes));
}

export function settingsHandlers({ db }: ClearingPlatform): Handler[] {
  return [
    handle(clearing.getSettings, (_, context) => db.read(context, readSettings)),

    handle(clearing.updateSettings, (changes, context) =>
      db.transact(context, async (tx) => {
        tx.lock('settings');
        const present = await readSettings(tx);
        const settings = changed(present, changes);
        const before = z.encode(clearing.settings, present);
        const after = z.encode(clearing.settings, settings);
        tx.send(sql`
          insert into settings (changes) values (${JSON.stringify(after)})
          on conflict (credit_union_id) do update set changes = excluded.changes`);
        audit(tx, context, { record: 'file_settings', recordId: tx.creditUnionId, before, after });
        return settings;
      }),
    ),
  ];
}
