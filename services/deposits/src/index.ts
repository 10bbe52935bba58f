import { defineService } from '@estes/infra';
import { directoryHandler } from './accounts/directory.ts';
import { dormantMembersHandler } from './accounts/dormant-members.ts';
import { accountHandlers } from './accounts/handlers.ts';
import { setUp } from './accounts/set-up.ts';
import { LiveBalances } from './balances/live-balances.ts';
import { cardHandlers } from './cards/handlers.ts';
import { standInAdvices } from './cards/stand-in-advices.ts';
import { certificateHandlers } from './certificates/handlers.ts';
import { closeHandlers } from './close/handlers.ts';
import { conversionHandlers } from './conversion/handlers.ts';
import { counterHandlers } from './counter/handlers.ts';
import { reportDays } from './day/gauges.ts';
import { dayHandlers } from './day/handlers.ts';
import { entryHandlers } from './entries/handlers.ts';
import { Gate } from './gate/gate.ts';
import { PrismaClient } from './generated/client.ts';
import { historyHandlers } from './history/handlers.ts';
import { holdHandlers } from './holds/handlers.ts';
import { itemHandlers } from './items/handlers.ts';
import { replayHandler } from './journal/replay.ts';
import { escrowHandlers } from './lending/escrow-handlers.ts';
import { followLoans } from './lending/follow.ts';
import { lendingHandlers } from './lending/handlers.ts';
import { loanPayouts } from './lending/payouts.ts';
import { overdraftHandlers } from './overdraft/handlers.ts';
import { productHandlers } from './products/handlers.ts';
import { proofHandlers } from './proof/handlers.ts';
import { retirementHandlers } from './retirement/handlers.ts';
import { reversalHandlers } from './reversals/handlers.ts';
import { settingsHandlers } from './settings/handlers.ts';
import { stopHandlers } from './stops/handlers.ts';
import { taxYearHandlers } from './tax-years/handlers.ts';
import { tellerReportHandlers } from './teller-reports/handlers.ts';
import { tillHandlers } from './tills/handlers.ts';
import { visitHandlers } from './visits/handlers.ts';

export const depositsService = defineService<PrismaClient>({
  name: 'deposits',
  migrations: new URL('../prisma/migrations/', import.meta.url),
  models: PrismaClient,
  create(platform) {
    const live = new LiveBalances(platform);
    const gate = new Gate(platform, live);
    return {
      handlers: [
        ...accountHandlers(platform, gate, live),
        dormantMembersHandler(platform),
        directoryHandler(platform),
        ...cardHandlers(platform, gate, live),
        ...certificateHandlers(platform, gate, live),
        ...retirementHandlers(platform, gate, live),
        ...taxYearHandlers(platform, gate, live),
        ...conversionHandlers(platform, gate, live),
        ...lendingHandlers({ platform, gate, live }),
        ...escrowHandlers({ platform, gate, live }),
        ...dayHandlers(platform),
        ...entryHandlers(platform, gate),
        ...itemHandlers(platform, gate, live),
        ...visitHandlers(platform, gate),
        ...reversalHandlers(platform, gate),
        ...tillHandlers(platform, gate),
        ...counterHandlers(platform),
        ...tellerReportHandlers(platform),
        ...historyHandlers(platform, live),
        ...holdHandlers(gate, live),
        replayHandler(platform, live),
        ...productHandlers(platform),
        ...settingsHandlers(platform, live),
        ...overdraftHandlers(gate, live),
        ...stopHandlers(gate, live),
        ...closeHandlers(platform, gate),
        ...proofHandlers(platform),
      ],
      consumers: [
        setUp,
        live.repair,
        standInAdvices(platform, gate),
        followLoans,
        loanPayouts(gate),
      ],
      start: () => reportDays(platform),
    };
  },
});
