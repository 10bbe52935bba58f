import type { ServiceName } from '@estes/contracts';
import type { Service } from '@estes/infra';

export interface ServiceSettings {
  readonly administratorToken: string;
  readonly isoHost?: string;
  readonly isoPort: number;
  readonly exchange?: string | undefined;
}

/** A process loads only the services that it runs. */
const LOADERS: Record<ServiceName, (settings: ServiceSettings) => Promise<Service>> = {
  bureau: async (settings) => (await import('@estes/bureau')).bureauService(settings),
  members: async () => (await import('@estes/members')).membersService,
  deposits: async () => (await import('@estes/deposits')).depositsService,
  loans: async () => (await import('@estes/loans')).loansService,
  router: async () => (await import('@estes/router')).routerService,
  cards: async (settings) => (await import('@estes/cards')).cardsService(settings),
  clearing: async (settings) => (await import('@estes/clearing')).clearingService(settings),
  ach: async () => (await import('@estes/ach')).achService,
  ledger: async () => (await import('@estes/ledger')).ledgerService,
  scheduling: async () => (await import('@estes/scheduling')).schedulingService,
  compliance: async () => (await import('@estes/compliance')).complianceService,
};

export function loadServices(
  names: readonly ServiceName[],
  settings: ServiceSettings,
): Promise<Service[]> {
  return Promise.all(names.map((name) => LOADERS[name](settings)));
}
