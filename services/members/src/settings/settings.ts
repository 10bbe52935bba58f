import type { members } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { USUAL_FORM } from '../agreement/form.ts';

export const DEFAULT_SETTINGS: members.Settings = {
  automaticNumbering: true,
  heardAboutUs: [
    ...['auto_dealer', 'billboard', 'email', 'employee', 'facebook', 'know_member', 'mail'],
    ...['member', 'newspaper', 'radio', 'realtor', 'search_engine', 'social_media', 'tv'],
    ...['twitter', 'website', 'other'],
  ],
  eligibilityReasons: ['community', 'employer', 'family', 'association'],
  customFieldTitles: [],
  memberClasses: [],
  feeExemptions: [],
  dueDiligenceQuestions: [],
  agreementForm: USUAL_FORM,
};

export async function readSettings(tx: Transaction): Promise<members.Settings> {
  const row = await tx.first<{ chosen: object }>(sql`select chosen from settings`);
  return { ...DEFAULT_SETTINGS, ...row?.chosen };
}

export function chooseSettings(tx: Transaction, chosen: Partial<members.Settings>): void {
  tx.send(sql`
    insert into settings (chosen) values (${JSON.stringify(chosen)})
    on conflict (credit_union_id) do update set chosen = settings.chosen || excluded.chosen`);
}
