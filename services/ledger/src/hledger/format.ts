import { formatCents, type Cents, type ledger, type PlainDate } from '@estes/contracts';

const CLASSES: Record<ledger.AccountClass, { parent: string; type: string }> = {
  asset: { parent: 'Assets', type: 'Asset' },
  liability: { parent: 'Liabilities', type: 'Liability' },
  shares: { parent: 'Shares', type: 'Liability' },
  equity: { parent: 'Equity', type: 'Equity' },
  income: { parent: 'Income', type: 'Revenue' },
  expense: { parent: 'Expenses', type: 'Expense' },
};

const TO_FULL_WIDTH = 0xfee0;

/**
 * hledger has no escapes. So a character that would be syntax becomes its full-width twin, which
 * reads the same and which Unicode's NFKC turns back. Two spaces would end a name.
 */
function asText(text: string, syntax: RegExp): string {
  return text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .replace(syntax, (mark) => String.fromCharCode(mark.charCodeAt(0) + TO_FULL_WIDTH));
}

const IN_NAME = /[:;]/g;
const IN_DESCRIPTION = /[;|]/g;
const IN_TAG = /[,:[\]]/g;

/** Writes one credit union's books in hledger's journal format. */
export class HledgerWriter {
  readonly #chart: readonly ledger.Account[];
  readonly #names: ReadonlyMap<string, string>;

  constructor(chart: readonly ledger.Account[]) {
    this.#chart = chart;
    this.#names = new Map(
      chart.map(({ number, title, class: name }) => {
        return [number, `${CLASSES[name].parent}:${number} ${asText(title, IN_NAME)}`];
      }),
    );
  }

  declarations(): string {
    const accounts = this.#chart.map(
      ({ number, class: name }) => `account ${this.#name(number)}  ; type:${CLASSES[name].type}\n`,
    );
    return `commodity 1000.00 USD\n\n${accounts.join('')}`;
  }

  /** What came before an export that does not begin at the beginning. */
  opening(date: PlainDate, balances: readonly { number: string; opening: Cents }[]): string {
    const postings = balances
      .filter(({ opening }) => opening !== 0n)
      .map(({ number, opening }) => this.#posting(number, opening));
    return postings.length > 0 ? `\n${date} * Opening balances\n${postings.join('')}` : '';
  }

  entry(entry: ledger.JournalEntry): string {
    const { id, businessDate, effectiveDate, source, position, purpose, channel } = entry;
    const tags = [
      `source:${source}, position:${position}, purpose:${purpose}, channel:${channel}`,
      `actor:${asText(entry.actor.replace(':', ' '), IN_TAG)}`,
      ...(effectiveDate === businessDate ? [] : [`effective:${effectiveDate}`]),
      ...(entry.reference ? [`reference:${asText(entry.reference, IN_TAG)}`] : []),
      ...(entry.reverses ? [`reverses:${entry.reverses}`] : []),
    ];
    const postings = entry.legs.map((leg) => this.#posting(leg.ledgerAccount, leg.amount));
    // With the status and the code both given, a leading `*`, `!` or `(` is only description.
    const title = `${businessDate} * (${id}) ${asText(entry.description, IN_DESCRIPTION)}`;
    return `\n${title}\n    ; ${tags.join(', ')}\n${postings.join('')}`;
  }

  #posting(number: string, amount: Cents): string {
    return `    ${this.#name(number).padEnd(44)}  ${formatCents(amount).padStart(14)} USD\n`;
  }

  #name(number: string): string {
    return this.#names.get(number) ?? number;
  }
}
