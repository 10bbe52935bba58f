import { clearing, formatDollars, isRefusal, money, sumCents } from '@estes/contracts';
import { achFile } from '../demo/ach-files.ts';
import { observed, type Observation } from './observation.ts';
import type { Stage } from './stage.ts';

export async function receivePayroll(stage: Stage): Promise<Observation[]> {
  const { api, tally } = stage;
  const { upload, entries } = achFile('payroll', stage);
  const { id } = await api.send(clearing.uploadFile, upload);
  await api.send(clearing.balanceFile, { id });
  const { posted, credit } = await api.send(clearing.postFile, { id });
  for (const { member, amountCents } of entries) tally.add(member, amountCents);

  const again = await api.send(clearing.uploadFile, upload).then(
    ({ status }) => status,
    (error: unknown) => {
      if (isRefusal(error)) return error.code;
      throw error;
    },
  );
  const total = formatDollars(money.parse(credit));
  return [
    observed(
      `A NACHA file was uploaded, balanced and posted. It paid ${posted} members ${total}.`,
      {
        'members paid': [posted, entries.length],
        total: [total, formatDollars(sumCents(entries, ({ amountCents }) => amountCents))],
      },
    ),
    observed(`Sent a second time, it was answered ${again}.`, {
      answer: [again, 'duplicate_file'],
    }),
  ];
}
