import { conversion, deposits, type Input } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { catchUp } from '../desk/follow-deposits.ts';
import { readProducts } from '../settings/products.ts';
import { readSettings } from '../settings/settings.ts';
import { convert } from './row.ts';

export function conversionHandler({ db, call, vault }: Platform): Handler {
  return handle(conversion.loans.load, async ({ importId, mode, rows }, context) => {
    const { postingDate: today } = await call(deposits.getBusinessDay, {}, context);
    const [products, settings] = await db.read(context, (tx) =>
      Promise.all([readProducts(tx), readSettings(tx)]),
    );
    const [faults, warnings]: [conversion.Finding[], conversion.Finding[]] = [[], []];
    const sound: Input<typeof deposits.placeLoans>['rows'] = [];
    for (const row of rows) {
      const { line, member, transferSuffix: suffix } = row;
      const id = vault.digestId('imported loan', importId, String(line));
      const made = convert(row, { products, settings, today, id, openedBy: context.actor });
      if ('field' in made) {
        faults.push({ line, ...made });
        continue;
      }
      if (mode === 'check') warnings.push(...made.warnings.map((each) => ({ line, ...each })));
      const donor = suffix === undefined ? undefined : { member, suffix };
      sound.push({ line, member, donor, ...made.opening });
    }
    const placed = await call(deposits.placeLoans, { importId, mode, rows: sound }, context);
    if (mode === 'load') await catchUp(call, context);
    return { faults: [...faults, ...placed.faults], warnings, placed: placed.placed };
  });
}
