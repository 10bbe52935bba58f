import { achService } from '@estes/ach';
import { bureauService } from '@estes/bureau';
import { cardsService } from '@estes/cards';
import { clearingService } from '@estes/clearing';
import { depositsService } from '@estes/deposits';
import type { Service } from '@estes/infra';
import { ledgerService } from '@estes/ledger';
import { membersService } from '@estes/members';
import { routerService } from '@estes/router';
import { schedulingService } from '@estes/scheduling';

export interface ServiceSettings {
  readonly administratorToken: string;
  readonly isoPort: number;
}

export function allServices({ administratorToken, isoPort }: ServiceSettings): Service[] {
  return [
    bureauService({ administratorToken }),
    membersService,
    depositsService,
    routerService,
    cardsService({ isoPort }),
    clearingService,
    achService,
    ledgerService,
    schedulingService,
  ];
}
