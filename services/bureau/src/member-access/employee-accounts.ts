import { members, type MemberNumber } from '@estes/contracts';
import { on, sql, type Consumer, type Transaction } from '@estes/infra';

export const employeeAccounts: Consumer<unknown> = {
  name: 'employee_accounts',
  reactions: [
    on(members.employeeAccountChanged, (tx, { memberNumber: member, employeeAccount }) => {
      tx.send(
        employeeAccount
          ? sql`insert into employee_accounts (member) values (${member}) on conflict do nothing`
          : sql`delete from employee_accounts where member = ${member}`,
      );
    }),
  ],
};

export async function employeeAccountsAmong(
  tx: Transaction,
  numbers: readonly MemberNumber[],
): Promise<MemberNumber[]> {
  const flagged = await tx.query<{ member: number }>(sql`
    select member from employee_accounts where member = any (${numbers})`);
  return flagged.map(({ member }) => member);
}
