/** Which record may follow which. */
import type { RecordType } from './records.ts';

export type Place =
  | 'start'
  | 'file'
  | 'cash_letter'
  | 'letter_credit'
  | 'bundle'
  | 'bundle_credit'
  | 'check'
  | 'return'
  | 'views'
  | 'end';

type Moves = Partial<Record<RecordType, Place>>;

const each = (types: readonly RecordType[], place: Place): Moves =>
  Object.fromEntries(types.map((type) => [type, place]));

const VIEWS = ['50', '52', '54', '55', '56'] as const;

const IN_CASH_LETTER: Moves = {
  ...each(['40', '41', '64', '68', '75', '85'], 'cash_letter'),
  ...each(['61', '62'], 'letter_credit'),
  ...{ '20': 'bundle', '90': 'file' },
};
const IN_BUNDLE: Moves = {
  ...each(['61', '62'], 'bundle_credit'),
  ...{ '25': 'check', '31': 'return', '70': 'cash_letter' },
};

const MOVES: Record<Place, Moves> = {
  start: { '01': 'file' },
  file: { '10': 'cash_letter', '64': 'file', '68': 'file', '99': 'end' },
  cash_letter: IN_CASH_LETTER,
  letter_credit: { ...IN_CASH_LETTER, ...each(VIEWS, 'letter_credit') },
  bundle: { ...IN_BUNDLE, ...each(['64', '68'], 'bundle') },
  bundle_credit: { ...IN_BUNDLE, ...each([...VIEWS, '68'], 'bundle_credit') },
  check: { ...IN_BUNDLE, ...each(['26', '27', '28', '68'], 'check'), '50': 'views' },
  return: { ...IN_BUNDLE, ...each(['32', '33', '34', '35', '68'], 'return'), '50': 'views' },
  views: { ...IN_BUNDLE, ...each([...VIEWS, '68'], 'views') },
  end: {},
};

export const placeAfter = (place: Place, type: RecordType): Place | undefined => MOVES[place][type];

export const typesAllowedIn = (place: Place): string[] => Object.keys(MOVES[place]).sort();

export const isWithinItem = (place: Place): boolean =>
  place === 'check' || place === 'return' || place === 'views';
