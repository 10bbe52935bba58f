import { z } from 'zod';

const WEIGHTS = [3, 7, 1, 3, 7, 1, 3, 7];

/** The ninth digit of an ABA routing number, given its first eight. */
export function routingCheckDigit(firstEight: string): number {
  const digitAt = (at: number): number => firstEight.charCodeAt(at) - 0x30;
  const sum = WEIGHTS.reduce((total, weight, at) => total + weight * digitAt(at), 0);
  return (10 - (sum % 10)) % 10;
}

export function isRoutingNumber(text: string): boolean {
  return /^\d{9}$/.test(text) && routingCheckDigit(text) === Number(text[8]);
}

export const routingNumber = z
  .string()
  .refine(isRoutingNumber, 'must be nine digits with the right check digit')
  .meta({ examples: ['322280867'] });
