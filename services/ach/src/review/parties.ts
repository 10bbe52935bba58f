import { compliance, isOutage, type ach, type Context } from '@estes/contracts';
import type { Call } from '@estes/infra';
import type { Addenda, NachaEntry } from '../nacha/index.ts';

export type Party = Pick<ach.ScreenedParty, 'role' | 'name'>;

function partyIn(addenda: Addenda): Party | undefined {
  switch (addenda.kind) {
    case 'iatPayment':
      return { role: 'receiver', name: addenda.receiverName };
    case 'iatOriginator':
      return { role: 'originator', name: addenda.name };
    case 'iatOriginatingBank':
      return { role: 'originating_bank', name: addenda.name };
    case 'iatReceivingBank':
      return { role: 'receiving_bank', name: addenda.name };
    case 'iatCorrespondentBank':
      return { role: 'correspondent_bank', name: addenda.name };
    case 'iatRemittance':
      return addenda.information ? { role: 'remittance', name: addenda.information } : undefined;
    default:
      return undefined;
  }
}

const REQUIRED = ['receiver', 'originator', 'originating_bank'] as const;
/** As many addenda as an IAT entry may have name no more. */
const MOST_PARTIES = 11;

/**
 * Everyone whom an IAT entry names, whatever its gateway says of its own screening. One that it
 * should name and does not is there with no name, and so is never found clean.
 */
export function partiesTo({ addenda }: NachaEntry): Party[] {
  const named = addenda.flatMap((one) => partyIn(one) ?? []);
  const missing = REQUIRED.filter((role) => !named.some((party) => party.role === role));
  const unlisted = named
    .splice(MOST_PARTIES)
    .slice(0, 1)
    .map(({ role }) => role);
  return [...named, ...[...missing, ...unlisted].map((role) => ({ role, name: '' }))];
}

const NOT_SCREENED: Omit<ach.ScreenedParty, keyof Party> = { status: 'not_screened', matches: [] };

/** Domestic entries must not wait for the list, and these are screened again before they post. */
export async function screen(
  call: Call,
  groups: readonly (readonly Party[])[],
  { context, despiteOutage }: { context: Context; despiteOutage: boolean },
): Promise<ach.ScreenedParty[][]> {
  const names = groups.flat().map(({ role, name }) => {
    return role.endsWith('_bank') ? { name, kind: 'organization' as const } : { name };
  });
  const findings: (typeof NOT_SCREENED)[] = [];
  try {
    for (let at = 0; at < names.length; at += compliance.MAX_NAMES_AT_ONCE) {
      const some = { names: names.slice(at, at + compliance.MAX_NAMES_AT_ONCE) };
      findings.push(...(await call(compliance.screenNames, some, context)).findings);
    }
  } catch (error) {
    if (!despiteOutage || !isOutage(error)) throw error;
  }
  let next = 0;
  return groups.map((parties) =>
    parties.map(({ role, name }) => ({ role, name, ...(findings[next++] ?? NOT_SCREENED) })),
  );
}

export const isHit = ({ status }: ach.ScreenedParty): boolean => status === 'possible_hit';

/** Whether a party is now taken for someone on the list whom the reviewer was not shown. */
export function hasNewHit(
  seen: readonly ach.ScreenedParty[],
  now: readonly ach.ScreenedParty[],
): boolean {
  return now.some(({ matches }, at) =>
    matches.some(({ entry }) => !seen[at]?.matches.some((earlier) => earlier.entry === entry)),
  );
}
