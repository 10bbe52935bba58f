import { Readable } from 'node:stream';
import {
  bureau,
  deposits,
  formatAccountNumber,
  formatMemberNumber,
  members,
} from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { readDueDiligence, requireHolder } from '../memberships/membership-store.ts';
import { readNamesOf, withParties } from '../names/name-store.ts';
import { addressLines } from '../parties/addresses.ts';
import { nameOf } from '../parties/party.ts';
import type { MembersPlatform } from '../platform.ts';
import { faultsOf, refuseFaults } from '../records.ts';
import { readSettings } from '../settings/settings.ts';
import { fillForm } from './form.ts';

const MAX_OTHER_NAMES = 6;
const MAX_BENEFICIARIES = 4;

function describe({ party, role, percent, accountNumber }: members.NamedParty): string {
  const share = percent ? ` (${percent}%)` : '';
  return `${party.name}, ${role.replaceAll('_', ' ')}${share} on ${formatAccountNumber(accountNumber)}`;
}

function requireRoom(names: readonly members.NamedParty[], room: number, what: string): void {
  const count = new Set(names.map(({ party }) => party.id)).size;
  const message = `have ${count} ${what}, and one agreement has room for ${room}`;
  refuseFaults(faultsOf([[count > room, 'suffixes', message]]));
}

export function agreementHandler({ db, call, vault }: MembersPlatform): Handler {
  return handle(members.getAgreement, async ({ number: member, suffixes: listed }, context) => {
    const { membership, primary, form, answers, names } = await db.read(context, async (tx) => ({
      ...(await requireHolder(tx, vault, member)),
      form: (await readSettings(tx)).agreementForm,
      answers: await readDueDiligence(tx, member),
      names: await withParties(tx, vault, await readNamesOf(tx, member)),
    }));
    const suffixes = [...new Set(listed?.split(',').map(Number) ?? [membership.primarySuffix])];
    const [creditUnion, { today }, accounts] = await Promise.all([
      call(bureau.getCreditUnion, {}, context),
      call(deposits.getToday, {}, context),
      Promise.all(
        suffixes.map((suffix) =>
          call(deposits.getAccount, { account: { member, suffix } }, context),
        ),
      ),
    ]);

    const secondary = names.filter(
      ({ role, status, accountNumber }) =>
        role !== 'primary' && status !== 'purged' && suffixes.includes(accountNumber.suffix),
    );
    const beneficiaries = secondary.filter(({ role }) => role === 'beneficiary');
    const others = secondary.filter(({ role }) => role !== 'beneficiary');
    requireRoom(others, MAX_OTHER_NAMES, 'other names');
    requireRoom(beneficiaries, MAX_BENEFICIARIES, 'beneficiaries');

    const text = fillForm(form, {
      creditUnion: [creditUnion.name],
      date: [today],
      memberNumber: [formatMemberNumber(member)],
      name: [nameOf(primary)],
      address: addressLines(primary.address),
      birthDate: [primary.birthDate ?? ''],
      taxIdLast4: [primary.taxId?.slice(-4) ?? ''],
      accounts: accounts.map(
        (each) => `${formatAccountNumber(each.accountNumber)} ${each.product}`,
      ),
      otherNames: others.map(describe),
      beneficiaries: beneficiaries.map(describe),
      dueDiligence: answers.map(({ question, answer }) => `${question} ${answer}`),
    });
    const fileName = `agreement-${formatMemberNumber(member)}.txt`;
    return { fileName, content: Readable.from([Buffer.from(text)]) };
  });
}
