import { deposits, patched, type Input } from '@estes/contracts';
import { z } from 'zod';
import type { Day } from '../day/day.ts';

/** Nothing is held, moved or charged until the credit union asks for it. */
export const DEFAULT_SETTINGS: deposits.Settings = {
  taxes: { backupRate: '24', federalRate: '10', stateRate: '0', years: [] },
  minimum: { amount: 0n, appliesTo01: false },
  reserve: { method: 'none', days: [1, 11, 16, 21] },
  // The federal limit of six transfers a month ended in April 2020.
  controls: { dormantAfterMonths: 24, delinquentAfterDays: null, monthlyTransferLimit: null },
  checkHolds: { policy: 'case_by_case', earlyRelease: false },
  cardHolds: { days: 3 },
  overdraft: {
    ...{ defaultCoverage: 'notice_only', covers: ['drafts', 'ach', 'cards'] },
    ...{ suffixes: null, transferStep: null, transferFee: 0n, chargeOffAfterDays: null },
    ...{ advanceStep: null, advanceFee: 0n },
  },
  courtesyPay: {
    ...{ name: 'CPay', scope: 'all', cards: false, newMemberStatus: 'no' },
    ...{ limit: 0n, classLimits: [], fees: { drafts: 0n, ach: 0n, cards: 0n } },
    ...{ steps: [], suspendAfterDays: 30 },
  },
  counter: {
    backdatingDays: 60,
    approveEveryReversal: false,
    itemsEndDormancy: false,
    differenceLimit: null,
    receiptMessage: null,
  },
  stops: { fee: 0n },
  sweeps: { enabled: true },
};

type Groups = Record<string, object | undefined>;

function merged(base: Groups, changes: Groups): Groups {
  const groups = Object.entries(base).map(([name, group = {}]) => [
    name,
    patched(group, changes[name]),
  ]);
  return Object.fromEntries(groups) as Groups;
}

export function changedSettings(
  settings: deposits.Settings,
  changes: Input<typeof deposits.updateSettings>,
): deposits.Settings {
  return merged(settings, changes) as deposits.Settings;
}

const parsed = new Map<string, deposits.Settings>();

/** Every group of postings reads them, so each text is parsed once. */
export function settingsOf({ settings: text }: Pick<Day, 'settings'>): deposits.Settings {
  let settings = parsed.get(text);
  if (!settings) {
    const defaults = z.encode(deposits.settings, DEFAULT_SETTINGS);
    settings = deposits.settings.parse(merged(defaults, JSON.parse(text) as Groups));
    if (parsed.size >= 5000) parsed.clear();
    parsed.set(text, settings);
  }
  return settings;
}
