import type { clearing } from '@estes/contracts';
import { achFormat } from './ach/format.ts';
import type { Format } from './format.ts';

export const FORMATS: Record<clearing.FileKind, Format> = {
  ach: achFormat,
};
