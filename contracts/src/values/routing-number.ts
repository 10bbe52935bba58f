import { z } from 'zod';

const WEIGHTS = [3, 7, 1, 3, 7, 1, 3, 7];

/** The ninth digit of an ABA routing number, given its first eight. */
export function routingCheckDigit(firstEight: string): number {
  let sum = 0;
  for (let at = 0; at < WEIGHTS.length; at++) {
    sum += (WEIGHTS[at] ?? 0) * (firstEight.charCodeAt(at) - 0x30);
  }
  return (10 - (sum % 10)) % 10;
}

export function isRoutingNumber(text: string): boolean {
  return /^\d{9}$/.test(text) && routingCheckDigit(text) === Number(text[8]);
}

export const routingNumber = z
  .string()
  .refine(isRoutingNumber, 'must be nine digits with the right check digit')
  .meta({ examples: ['322280867'] });
