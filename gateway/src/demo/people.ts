import { addDays, luhnDigit, plainDate, type members } from '@estes/contracts';
import type { Sent } from '../client/api-client.ts';
import type { DemoCreditUnion } from './credit-unions.ts';
import { Dice } from './dice.ts';

const EARLIEST_BIRTH = plainDate.parse('1945-01-01');

export interface Person {
  /** Counts from 1 in each credit union. */
  readonly serial: number;
  readonly particulars: Sent<typeof members.openMembership>;
  /** The API never gives a card's number back, so whoever uses the card takes it from here. */
  readonly cardNumber: string;
}

/** A person who has joined, with the numbers of their accounts. */
export interface DemoMember extends Person {
  readonly memberNumber: string;
  readonly savings: string;
  readonly checking: string;
}

function personOf({ id, cardPrefix }: DemoCreditUnion, serial: number): Person {
  const digits = (width: number): string => String(serial).padStart(width, '0');
  const card = cardPrefix + digits(15 - cardPrefix.length);
  return {
    serial,
    particulars: {
      firstName: 'Synthetic',
      lastName: `Member ${digits(3)}`,
      // Neither a Social Security number nor an ITIN ever has 00 in the middle.
      taxId: `900-00-${digits(4)}`,
      birthDate: addDays(EARLIEST_BIRTH, new Dice(id, serial, 'birth').between(0, 22_000)),
      address: {
        line1: `${serial} Synthetic Street`,
        city: 'Synthetic',
        state: 'CO',
        postalCode: '00000',
      },
    },
    cardNumber: `${card}${luhnDigit(card)}`,
  };
}

export function peopleOf(creditUnion: DemoCreditUnion): Person[] {
  return Array.from({ length: creditUnion.memberCount }, (_, at) => personOf(creditUnion, at + 1));
}
