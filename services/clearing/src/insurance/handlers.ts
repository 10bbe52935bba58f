import { clearing, Refusal } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import type { ClearingPlatform } from '../platform.ts';
import { requireOffset } from '../senders/offsets.ts';
import { Setups } from '../senders/setups.ts';
import { premiumTable } from './premiums.ts';

export const feeds = new Setups('insurance_feed', clearing.insuranceFeed);

export const noSuchFeed = (feed: string): Refusal =>
  new Refusal('sender_not_found', `There is no insurance feed ${feed}. Add it first.`);

export function insuranceHandlers(platform: ClearingPlatform): Handler[] {
  const { db, once } = platform;
  return [
    handle(clearing.setInsuranceFeed, async (terms, context) => {
      // Refuses a layout that could read no file.
      premiumTable(terms);
      await requireOffset(platform, terms.ledgerAccount, context);
      return once(clearing.setInsuranceFeed.output, context, (tx) =>
        feeds.put(tx, context, { key: terms.feed, terms }),
      );
    }),

    handle(clearing.listInsuranceFeeds, (_, context) => db.read(context, (tx) => feeds.list(tx))),

    handle(clearing.removeInsuranceFeed, ({ feed }, context) =>
      once(clearing.removeInsuranceFeed.output, context, async (tx) => {
        const removed = await feeds.remove(tx, context, feed);
        if (removed) return removed;
        throw noSuchFeed(feed);
      }),
    ),
  ];
}
