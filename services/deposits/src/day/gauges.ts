import { deposits } from '@estes/contracts';
import { observeGauges, sql, type Platform } from '@estes/infra';

const GAUGES = {
  estes_posting_mode: "1 for a credit union's present mode, and 0 for the others",
  estes_journal_depth: 'Lines of the after-hours journal that wait to be booked',
};

export function reportDays({ db, telemetry }: Platform): void {
  observeGauges(telemetry, GAUGES, async () => {
    const days = await db.sweep<{ creditUnionId: string; mode: string; depth: number }>(
      sql`select * from list_days()`,
    );
    return days.flatMap(({ creditUnionId: credit_union, mode: present, depth }) => [
      { labels: { credit_union }, values: { estes_journal_depth: depth } },
      ...deposits.businessDay.shape.mode.options.map((mode) => ({
        labels: { credit_union, mode },
        values: { estes_posting_mode: Number(mode === present) },
      })),
    ]);
  });
}
