/** What a bundle, a cash letter and a file add up to, for checking controls and for writing them. */
import { formatCents, type Cents, type Fault } from '@estes/contracts';
import type { RecordOfType, X9Record } from './records.ts';

export type Control = RecordOfType<'70' | '90' | '99'>;

export const isControl = (record: X9Record): record is Control =>
  record.type === '70' || record.type === '90' || record.type === '99';

class Sums {
  recordCount = 0;
  cashLetterCount = 0;
  bundleCount = 0;
  imageCount = 0;
  itemCount = 0;
  total: Cents = 0n;
  readonly credits = { itemCount: 0, total: 0n };

  add(record: X9Record): void {
    this.recordCount++;
    if (record.type === '10') this.cashLetterCount++;
    if (record.type === '20') this.bundleCount++;
    if (record.type === '50') this.imageCount++;
    if (!('amount' in record)) return;
    const sums = record.type === '61' || record.type === '62' ? this.credits : this;
    sums.itemCount++;
    sums.total += record.amount;
  }
}

const FIGURES = {
  '70': ['itemCount', 'total', 'imageCount'],
  '90': ['bundleCount', 'itemCount', 'total', 'imageCount'],
  '99': ['cashLetterCount', 'recordCount', 'itemCount', 'total'],
} as const;
type Figure = (typeof FIGURES)[Control['type']][number];
type Figures = Partial<Record<Figure, number | Cents | null>>;

const WHOLE = { '70': 'bundle', '90': 'cash letter', '99': 'file' };

const shown = (figure: number | Cents): string =>
  typeof figure === 'bigint' ? formatCents(figure) : String(figure);

export class Totals {
  readonly #open = { '70': new Sums(), '90': new Sums(), '99': new Sums() };

  /** Takes every record in turn, controls included. */
  add(record: X9Record): void {
    if (record.type === '10') this.#open['90'] = new Sums();
    if (record.type === '20') this.#open['70'] = new Sums();
    for (const sums of Object.values(this.#open)) sums.add(record);
  }

  /** The control with the figures of what it closes. */
  completed(control: Control): Control {
    const figures = FIGURES[control.type].map((figure) => [
      figure,
      this.#figure(control, figure, control.withCredits === '1'),
    ]);
    return { ...control, ...Object.fromEntries(figures) } as Control;
  }

  /** Senders differ on whether credits count, whatever their indicator says. Either sum proves. */
  faultsIn(control: Control): Fault[] {
    return FIGURES[control.type].flatMap((field) => {
      const stated = (control as Figures)[field] ?? undefined;
      const [bare, withCredits] = [false, true].map((so) => this.#figure(control, field, so));
      if (stated === undefined || stated === bare || stated === withCredits) return [];
      const message = `must be that of the ${WHOLE[control.type]}`;
      return [{ field, message, stated: shown(stated), computed: shown(bare ?? 0) }];
    });
  }

  #figure({ type }: Control, figure: Figure, withCredits: boolean): number | Cents {
    const sums = this.#open[type];
    if (withCredits && figure === 'total') return sums.total + sums.credits.total;
    if (withCredits && figure === 'itemCount') return sums.itemCount + sums.credits.itemCount;
    return sums[figure];
  }
}
