import type { Handler } from '@estes/infra';
import { directPostHandlers } from '../direct-posts/handlers.ts';
import { draftHandlers } from '../drafts/handlers.ts';
import { insuranceHandlers } from '../insurance/handlers.ts';
import { payrollHandlers } from '../payroll/handlers.ts';
import type { ClearingPlatform } from '../platform.ts';

/** The routes of the formats that this service reads itself. */
export function senderHandlers(platform: ClearingPlatform): Handler[] {
  return [draftHandlers, payrollHandlers, insuranceHandlers, directPostHandlers].flatMap((each) =>
    each(platform),
  );
}
