/**
 * Double postings, planted from outside the product to show that the simulation can fail. Estes
 * makes each extra entry itself, so its books still prove and only the model can tell.
 */
import { behindItsBack } from '../support/api.ts';
import { isoMessage } from '../support/cards.ts';

export const PLANTS = {
  /** As a proxy would that retried under a key of its own. The first answer is true. */
  'transfer-sent-twice'({ cu }) {
    const request = cu.request.bind(cu);
    cu.request = async (method, path, body, options) => {
      const response = await request(method, path, body, options);
      if (path === '/transfers' && response.status === 201) await request(method, path, body);
      return response;
    };
  },

  /** The product loses its stored answers, and so takes a repeat for a new request. */
  'keys-forgotten'({ cu }) {
    const request = cu.request.bind(cu);
    const sent = new Set();
    cu.request = async (method, path, body, options) => {
      const identity = options?.key && `${options.key} ${JSON.stringify(body)}`;
      if (sent.has(identity) && path.endsWith('/deposits')) {
        const forget = 'delete from deposits.answers where credit_union_id = $1';
        await behindItsBack(cu.connection, forget, [cu.id]);
      }
      const response = await request(method, path, body, options);
      if (identity) sent.add(identity);
      return response;
    };
  },

  /** No answer and no member's balance shows this one: only the ledger's totals do. */
  'suspense-posted-twice'({ cards, processor }) {
    const request = processor.request.bind(processor);
    processor.request = async (message) => {
      const response = await request(message);
      const { 2: number, 3: code, 4: amount } = message.fields;
      const issued = cards.some((card) => card.number === number && card.account);
      if (message.mti === '0220' && !issued && response.fields[39] === '00') {
        await request(isoMessage('0220', { 2: number, 3: code, 4: amount }));
      }
      return response;
    };
  },
};
