import type { clearing } from '@estes/contracts';
import { achFormat } from './ach/format.ts';
import { directPostFormat } from './direct-posts/format.ts';
import { draftsFormat } from './drafts/format.ts';
import type { Format } from './format.ts';
import { insuranceFormat } from './insurance/format.ts';
import { mobileDepositFormat } from './mobile-deposits/format.ts';
import { payrollFormat } from './payroll/format.ts';

export const FORMATS: Record<clearing.FileKind, Format> = {
  ach: achFormat,
  drafts: draftsFormat,
  payroll: payrollFormat,
  mobile_deposit: mobileDepositFormat,
  insurance: insuranceFormat,
  direct_post: directPostFormat,
};
