import { clearing, weekday, type Weekday } from '@estes/contracts';
import { achFile, type AchFileKind } from './ach-files.ts';
import type { DemoDay } from './day.ts';

const ARRIVALS: Partial<Record<Weekday, AchFileKind>> = { tuesday: 'payroll', thursday: 'bills' };

export async function receiveAch(day: DemoDay): Promise<void> {
  const kind = ARRIVALS[weekday(day.date)];
  if (!kind) return;
  const { id } = await day.clerk.send(clearing.uploadFile, achFile(kind, day).upload);
  await day.clerk.send(clearing.balanceFile, { id });
  await day.clerk.send(clearing.postFile, { id });
}
