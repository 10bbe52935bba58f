import { behindItsBack, shared } from './api.ts';
import { PERSON } from './credit-union.ts';

export const ORGANIZATION = {
  organizationName: 'Synthetic Widgets, Inc.',
  entityType: 'corporation',
  taxId: '00-7654321',
  address: PERSON.address,
};

export const patch = (cu, path, body) => cu.expectOk('PATCH', path, body);

/** The data of the events of one type that `members` has published. */
export async function published(cu, type) {
  const text = `select data from members.outbox
    where credit_union_id = $1 and type = $2 order by position`;
  const rows = await behindItsBack(shared(), text, [cu.id, `members.${type}`]);
  return rows.map(({ data }) => data);
}

/** What the audit trail says of one field, as `[old, new]`, oldest first. */
export async function trailOf(cu, field) {
  const text = `select old_value, new_value from members.changes
    where credit_union_id = $1 and field = $2 order by id`;
  return (await behindItsBack(shared(), text, [cu.id, field])).map(Object.values);
}
