import { defineService, type Service } from '@estes/infra';
import { apiClientHandlers } from './api-clients/handlers.ts';
import { auditTrailHandler } from './audit-trail/handler.ts';
import { branchHandlers } from './branches/handlers.ts';
import { authenticateHandler } from './callers/authenticate.ts';
import { creditUnionHandlers, founding } from './credit-unions/handlers.ts';
import { employeeHandlers } from './employees/handlers.ts';
import { PrismaClient } from './generated/client.ts';
import { employeeAccounts } from './member-access/employee-accounts.ts';
import { memberAccessHandlers } from './member-access/handlers.ts';
import { operations } from './operations/handlers.ts';
import { overrideHandlers } from './overrides/handlers.ts';
import { roleHandlers } from './roles/handlers.ts';
import { securityReportHandler } from './security-report/handler.ts';
import { sessionHandlers } from './sessions/handlers.ts';
import { createChallenge } from './sign-in/challenge.ts';
import { enrolmentHandler } from './sign-in/enrolment.ts';
import { Passwords } from './sign-in/passwords.ts';

export function bureauService({ administratorToken }: { administratorToken: string }): Service {
  return defineService<PrismaClient>({
    name: 'bureau',
    migrations: new URL('../prisma/migrations/', import.meta.url),
    models: PrismaClient,
    create(platform) {
      const { handlers, jobs } = operations(platform);
      const passwords = new Passwords(platform.vault);
      const challenge = createChallenge(platform, passwords);
      return {
        handlers: [
          ...creditUnionHandlers(platform),
          ...apiClientHandlers(platform),
          authenticateHandler(platform, administratorToken),
          ...branchHandlers(platform),
          ...roleHandlers(platform),
          ...employeeHandlers(platform),
          enrolmentHandler(platform, passwords),
          ...sessionHandlers(platform, challenge),
          ...memberAccessHandlers(platform),
          ...overrideHandlers(platform, challenge),
          auditTrailHandler(platform),
          securityReportHandler(platform),
          ...handlers,
        ],
        jobs,
        consumers: [founding(platform), employeeAccounts],
      };
    },
  });
}
