import { defineService } from '@estes/infra';
import { agreementHandler } from './agreement/handler.ts';
import { followAccounts } from './closing/follow-accounts.ts';
import { purgeHandler } from './closing/purge.ts';
import { memberImport } from './conversion/members.ts';
import { nameImport } from './conversion/names.ts';
import { PrismaClient } from './generated/client.ts';
import { membershipHandlers } from './memberships/handlers.ts';
import { nameHandlers } from './names/handlers.ts';
import { ownersHandler } from './names/owners.ts';
import { numberHandlers } from './numbers/handlers.ts';
import { pendingHandlers } from './numbers/pending-members.ts';
import { openingHandlers } from './opening/handlers.ts';
import { partyHandlers } from './parties/handlers.ts';
import { sanctionsHandlers } from './sanctions/handlers.ts';
import { searchHandlers } from './search/handlers.ts';
import { verificationHandler } from './secrets/handler.ts';
import { settingsHandlers } from './settings/handlers.ts';
import { warningHandlers } from './warnings/handlers.ts';

export const membersService = defineService<PrismaClient>({
  name: 'members',
  migrations: new URL('../prisma/migrations/', import.meta.url),
  models: PrismaClient,
  create: (platform) => ({
    handlers: [
      ...openingHandlers(platform),
      ...numberHandlers(platform),
      ...pendingHandlers(platform),
      ...membershipHandlers(platform),
      ...partyHandlers(platform),
      ...nameHandlers(platform),
      ...warningHandlers(platform),
      ...sanctionsHandlers(platform),
      ...searchHandlers(platform),
      ...settingsHandlers(platform),
      verificationHandler(platform),
      agreementHandler(platform),
      ownersHandler(platform),
      purgeHandler(platform),
      memberImport(platform),
      nameImport(platform),
    ],
    consumers: [followAccounts(platform)],
  }),
});
