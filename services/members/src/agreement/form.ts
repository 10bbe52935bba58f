import type { Fault } from '@estes/contracts';

const BLANKS = [
  'creditUnion',
  'date',
  'memberNumber',
  'name',
  'address',
  'birthDate',
  'taxIdLast4',
  'accounts',
  'otherNames',
  'beneficiaries',
  'dueDiligence',
] as const;
type Blank = (typeof BLANKS)[number];

const BLANK = /\{\{(\w*)\}\}/g;

/** It has no terms, which are for each credit union's counsel to write. */
export const USUAL_FORM = [
  ...['{{creditUnion}}', 'Membership agreement', ''],
  ...['Member {{memberNumber}}', '{{name}}', '{{address}}', 'Tax id ending {{taxIdLast4}}', ''],
  ...['Accounts', '{{accounts}}', ''],
  ...['Other names', '{{otherNames}}', ''],
  ...['Beneficiaries', '{{beneficiaries}}', ''],
  ...['Questionnaire', '{{dueDiligence}}', ''],
  'Signature ______________________________  Date {{date}}',
];

export function formFaults(form: readonly string[]): Fault[] {
  const isUnknown = ([, name]: string[]): boolean => !BLANKS.some((blank) => blank === name);
  const at = form.findIndex((line) => [...line.matchAll(BLANK)].some(isUnknown));
  const message = `may have only these blanks: ${BLANKS.join(', ')}`;
  return at < 0 ? [] : [{ field: `agreementForm.${at}`, message }];
}

/** A blank takes any number of lines. What goes into it is never read for blanks of its own. */
export function fillForm(form: readonly string[], lines: Record<Blank, readonly string[]>): string {
  const fill = (_: string, blank: Blank): string => lines[blank].join('\n') || 'None';
  return form.map((line) => `${line.replace(BLANK, fill)}\n`).join('');
}
