/** The keys that a party is found by. Each begins with its kind, as in `name:smith`. */
import type { members } from '@estes/contracts';
import type { Vault } from '@estes/infra';

/** Letters that Unicode does not take apart, as they are typed on a US keyboard. */
const PLAIN: Record<string, string> = { æ: 'ae', đ: 'd', ð: 'd', ł: 'l', ø: 'o', œ: 'oe', ς: 'σ' };
const UNPLAIN = new RegExp(`[${Object.keys(PLAIN).join('')}]`, 'g');

/** Going through capitals turns ß into ss, and the dotless ı into i. */
export function fold(text: string): string {
  const lower = text.normalize('NFKD').toLowerCase().toUpperCase().toLowerCase();
  return lower.replace(/\p{M}/gu, '').replace(UNPLAIN, (letter) => PLAIN[letter] ?? letter);
}

/** O'Brien is one word and Núñez-Soto two, with neither case nor accents. */
export function wordsOf(name: string): string[] {
  return (
    fold(name)
      .replace(/['’ʻʼ.]/g, '')
      .match(/[\p{L}\p{N}]+/gu) ?? []
  );
}

const digitsOf = (text: string): string => text.replace(/\D/g, '');

/** A word is cut short, so that its key fits in a cursor. A search still checks the whole word. */
export const nameKey = (word: string): string => `name:${Array.from(word).slice(0, 20).join('')}`;
export const emailKey = (email: string): string => `email:${email.toLowerCase()}`;
export const phoneKey = (digits: string): string => `phone:${digits}`;
export const endingKey = (last4: string): string => `ending:${last4}`;
export const lookupKey = (key: string): string => `lookup:${fold(key)}`;
export const taxIdKey = (vault: Vault, creditUnionId: string, taxId: string): string =>
  `tax:${vault.digestId('tax id', creditUnionId, taxId)}`;

export interface SearchKey {
  readonly key: string;
  /** Shows whether an earlier word of the same name has matched, so that it is found once. */
  readonly previous?: string;
  /** Each word comes after a space. */
  readonly surname?: string;
  readonly given?: string;
}

/** Van Dyke is also typed VANDYKE. */
function spellingsOf(name = ''): string[] {
  const words = wordsOf(name);
  return words.length > 1 ? [...words, words.join('')] : words;
}

function nameKeysOf(party: members.NewParty): SearchKey[] {
  const { organizationName: organization, firstName, middleName, lastName } = party;
  const last = spellingsOf(organization ?? lastName);
  const first = organization ? last : [...spellingsOf(firstName), ...spellingsOf(middleName)];
  const [surname, given] = [last, first].map((words) => words.map((each) => ` ${each}`).join(''));
  // In the order of their bytes, as the table has them.
  const keys = [...new Set([...last, ...first].map(nameKey))].sort((a, b) =>
    Buffer.compare(Buffer.from(a), Buffer.from(b)),
  );
  return keys.map((key, at) => ({ key, previous: keys[at - 1] ?? '', surname, given }));
}

/** All but the key of the whole tax id, which needs the vault. */
export function searchKeysOf(party: members.NewParty): SearchKey[] {
  const { homePhone, businessPhone, cellPhone, otherPhone, email, taxId } = party;
  const phones = [homePhone, businessPhone, cellPhone, otherPhone].flatMap((phone) =>
    phone ? [digitsOf(phone), digitsOf(phone).slice(-7)] : [],
  );
  const exact = new Set([
    ...phones.map(phoneKey),
    ...(email ? [emailKey(email)] : []),
    ...(taxId ? [endingKey(taxId.slice(-4))] : []),
    ...(party.lookupKey ? [lookupKey(party.lookupKey)] : []),
  ]);
  return [...nameKeysOf(party), ...[...exact].map((key) => ({ key }))];
}
