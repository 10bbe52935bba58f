import { formatCents, routingCheckDigit } from '@estes/contracts';
import type { NachaEntry } from './entry.ts';
import type { Finding } from './findings.ts';
import type { Addenda } from './layouts/addenda.ts';
import { entryFormat } from './layouts/entries.ts';
import { SERVICE_CLASSES } from './transaction-codes.ts';

type Breach = Omit<Finding, 'line'>;
type Rule = (entry: NachaEntry, previousTrace: string) => Breach | undefined;

const IAT_MANDATORY_TYPES = '10 11 12 13 14 15 16';

const isAnswer = ({ addendaType }: Addenda): boolean => addendaType >= '98';
const breach = (field: string, message: string, stated: string | number): Breach => ({
  field,
  message,
  stated: String(stated),
});

const RULES: readonly Rule[] = [
  function checkDigit({ fields }) {
    const computed = String(routingCheckDigit(fields.receivingDfi));
    if (fields.checkDigit === computed) return undefined;
    const message = 'does not match the routing number';
    return { ...breach('checkDigit', message, fields.checkDigit), computed };
  },

  function serviceClass({ batch, direction, transactionCode }) {
    const opposite = direction === 'debit' ? 'credit' : 'debit';
    if (batch.fields.serviceClass !== SERVICE_CLASSES[opposite]) return undefined;
    const message = `is a ${direction} in a batch marked ${opposite}s only`;
    return breach('transactionCode', message, transactionCode);
  },

  function amount({ batch, purpose, amountCents }) {
    if (amountCents === 0n) {
      return purpose === 'live'
        ? breach('amountCents', 'is zero on a live entry', '0.00')
        : undefined;
    }
    const notice = purpose === 'prenote' || purpose === 'zeroDollar' || batch.entryClass === 'COR';
    if (!notice) return undefined;
    const message = 'is not zero on an entry that moves no money';
    return breach('amountCents', message, formatCents(amountCents));
  },

  function ascendingTrace({ traceNumber }, previousTrace) {
    if (traceNumber > previousTrace) return undefined;
    return breach('traceNumber', 'is not above the one before it in the batch', traceNumber);
  },
];

const ADDENDA_RULES: readonly Rule[] = [
  function addendaIndicator({ fields, addenda }) {
    if (fields.hasAddenda === addenda.length > 0) return undefined;
    const stated = Number(fields.hasAddenda);
    const message = 'does not match the records that follow';
    return { ...breach('hasAddenda', message, stated), computed: String(1 - stated) };
  },

  function addendaCount({ fields, addenda }) {
    // A return copies the count from the entry that it returns.
    if (fields.addendaCount === undefined || addenda.some(isAnswer)) return undefined;
    if (Number(fields.addendaCount) === addenda.length) return undefined;
    const message = 'does not match the records that follow';
    const computed = String(addenda.length);
    return { ...breach('addendaCount', message, fields.addendaCount), computed };
  },

  function addendaAllowed({ batch, addenda }) {
    const { maxAddenda } = entryFormat(batch.entryClass, batch.international);
    const forward = addenda.filter((one) => !isAnswer(one)).length;
    if (forward <= maxAddenda) return undefined;
    const message = `are more than the ${maxAddenda} that ${batch.entryClass} allows`;
    return breach('addenda', message, forward);
  },

  function addendaKnown({ addenda }) {
    const unknown = addenda.find(({ kind }) => kind === 'unknown');
    return unknown && breach('addendaType', 'is not a known type', unknown.addendaType);
  },

  function addendaLinked({ addenda, traceNumber }) {
    for (const one of addenda) {
      if (one.kind === 'unknown') continue;
      const [field, stated] =
        'entrySequence' in one
          ? ['entrySequence', one.entrySequence]
          : ['traceNumber', one.traceNumber];
      if (traceNumber.endsWith(stated)) continue;
      const message = "of an addenda does not match the entry's trace number";
      return { ...breach(field, message, stated), computed: traceNumber.slice(-stated.length) };
    }
    return undefined;
  },

  function returnExplained({ purpose, addenda, transactionCode }) {
    const explained = addenda.some(isAnswer);
    if (explained === (purpose === 'returnOrChange')) return undefined;
    const message = explained
      ? 'is not that of a return or change, but an addenda 98 or 99 follows'
      : 'is that of a return or change, but no addenda 98 or 99 follows';
    return breach('transactionCode', message, transactionCode);
  },

  function iatParties({ batch, addenda }) {
    if (batch.entryClass !== 'IAT') return undefined;
    const types = addenda.slice(0, 7).map(({ addendaType }) => addendaType);
    if (types.join(' ') === IAT_MANDATORY_TYPES) return undefined;
    return breach('addenda', 'of an IAT entry must begin with types 10 to 16', types.join(' '));
  },
];

const ALL_RULES = [...RULES, ...ADDENDA_RULES];

/** Most entries have no addenda and call for none, so no rule about addenda can apply. */
const isBare = ({ addenda, fields, purpose }: NachaEntry): boolean =>
  addenda.length === 0 &&
  !fields.hasAddenda &&
  fields.addendaCount === undefined &&
  purpose !== 'returnOrChange';

/**
 * Breaches of the Nacha Operating Rules that leave an entry's meaning clear. The operator has
 * settled the file by the time it arrives, so the remedy is to return the entry, not the file.
 */
export function entryWarnings(entry: NachaEntry, previousTrace: string): Finding[] {
  const warnings: Finding[] = [];
  for (const rule of isBare(entry) ? RULES : ALL_RULES) {
    const found = rule(entry, previousTrace);
    if (found) warnings.push({ line: entry.line, ...found });
  }
  return warnings;
}
