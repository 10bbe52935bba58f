import { ach, ledger, loans, Refusal, type Context } from '@estes/contracts';
import {
  audit,
  handle,
  sql,
  type Call,
  type Handler,
  type Platform,
  type Transaction,
} from '@estes/infra';
import { z } from 'zod';

export const DEFAULT_SETTINGS: ach.Settings = {
  splits: 'direct',
  loanSplits: true,
  ledgerAccounts: [],
  editReport: { allCredits: false, savingsCodes: false, names: false },
  suspectCredits: { least: 10_000_00n, newAccountDays: 30, hold: false },
  sameDayLimit: 1_000_000_00n,
  reviewedBy: 'credit_union',
  operator: { routingNumber: '011000015', name: 'FEDERAL RESERVE' },
};

const chosen = ach.updateSettings.input;

export async function readSettings(tx: Transaction): Promise<ach.Settings> {
  const row = await tx.first<{ chosen: object }>(sql`select chosen from settings`);
  return { ...DEFAULT_SETTINGS, ...chosen.parse(row?.chosen ?? {}) };
}

export function settingsHandlers({ db, call }: Platform): Handler[] {
  return [
    handle(ach.getSettings, (_, context) => db.read(context, readSettings)),

    handle(ach.updateSettings, async (changes, context) => {
      if (changes.ledgerAccounts) await requirePostable(call, changes.ledgerAccounts, context);
      return db.transact(context, async (tx) => {
        tx.lock('settings');
        const before = await readSettings(tx);
        if (before.reviewedBy === 'bureau' && changes.reviewedBy) requireBureau(context);
        tx.send(sql`
          insert into settings (chosen) values (${JSON.stringify(z.encode(chosen, changes))})
          on conflict (credit_union_id) do update set chosen = settings.chosen || excluded.chosen`);
        const after = await readSettings(tx);
        audit(tx, context, {
          ...{ record: 'settings', recordId: 'ach' },
          ...{ before: z.encode(ach.settings, before), after: z.encode(ach.settings, after) },
        });
        return after;
      });
    }),
  ];
}

export function requireBureau({ permissions }: Context): void {
  if (!permissions || permissions.includes('bureau.manage')) return;
  throw new Refusal('forbidden', "The bureau reviews this credit union's held entries.");
}

/** Loans and their interest, the cash in drawers and vaults, and transfers in flight. */
const KEPT_BY_SUBLEDGERS = /^(70|71[0-8]|739|781|79)/;

/** A control account or cash moves only with what it stands for, or the books would not prove. */
async function requirePostable(call: Call, wanted: string[], context: Context): Promise<void> {
  const { items } = await call(ledger.listAccounts, {}, context);
  const takesEntries = ({ number, class: group }: ledger.Account): boolean =>
    group !== 'shares' &&
    !KEPT_BY_SUBLEDGERS.test(number) &&
    !loans.isControlAccount(number) &&
    number !== ledger.OFFSETS.blocked_funds;
  const postable = new Set(items.filter(takesEntries).map(({ number }) => number));
  const wrong = wanted.find((number) => !postable.has(number));
  if (!wrong) return;
  throw new Refusal(
    'invalid_request',
    `ledgerAccounts: ${wrong} is no account that a file may post to.`,
  );
}
