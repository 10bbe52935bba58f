import { observeGauges, sql, type Platform } from '@estes/infra';

const GAUGES = {
  estes_close_steps_done: 'Steps finished in the close that is under way',
  estes_close_running_seconds: 'How long ago the unfinished close began, or 0 if there is none',
};

export function reportCloses({ db, telemetry, now }: Platform): void {
  observeGauges(telemetry, GAUGES, async () => {
    const closes = await db.sweep<{ creditUnionId: string; startedAt: Date; stepsDone: number }>(
      sql`select * from list_open_closes()`,
    );
    return closes.map(({ creditUnionId, startedAt, stepsDone }) => ({
      labels: { credit_union: creditUnionId },
      values: {
        estes_close_steps_done: stepsDone,
        estes_close_running_seconds: (now().getTime() - startedAt.getTime()) / 1000,
      },
    }));
  });
}
