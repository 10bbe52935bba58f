import { bureau, members } from '@estes/contracts';
import { newId, on, onMany, type Consumer } from '@estes/infra';
import { NO_MEMBER } from '../cards/authorization.ts';
import { PRIMARY_SHARE, USUAL_PRODUCTS } from './products.ts';

/** Makes room for each new credit union and each new member. */
export const setUp: Consumer<unknown> = {
  name: 'set_up',
  reactions: [
    on(bureau.creditUnionCreated, (tx, { businessDate: date, timeZone, sandbox }) => {
      tx.insert('business_days', [{ date, postingDate: date, mode: 'online', timeZone, sandbox }]);
      tx.insert('products', USUAL_PRODUCTS);
      tx.insert('memberships', [{ member: NO_MEMBER }]);
    }),

    onMany(members.membershipOpened, (tx, events) => {
      const shares = events.map(({ data: { memberNumber: member, joinedOn: openedOn } }) => {
        return { id: newId(), member, suffix: 0, product: PRIMARY_SHARE.code, openedOn };
      });
      const memberships = shares.map(({ member }) => ({ member }));
      tx.insert('memberships', memberships);
      tx.insert('accounts', shares);
    }),
  ],
};
