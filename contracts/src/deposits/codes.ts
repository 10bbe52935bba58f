/** A posting's code is a type digit and a two-digit method. A reversal adds a leading 1. */
export const METHODS = {
  cash: 1,
  check: 2,
  transfer: 3,
  payroll: 5,
  phone_transfer: 6,
  dividend: 7,
  overdraft_transfer: 16,
  check_hold: 20,
  journal_voucher: 22,
  returned_item_fee: 25,
  system_transfer: 33,
  penalty: 37,
  service_fee: 39,
  paid_item_fee: 41,
  mobile_deposit: 44,
  certificate_interest: 47,
  other_insurance: 64,
  stop_payment_fee: 66,
  closeout: 75,
  returned_item: 76,
  backup_withholding: 77,
  draft: 80,
  pin_card: 82,
  signature_card: 83,
  transfer_fee: 86,
  electronic: 87,
  ach: 88,
} as const;
export type Method = keyof typeof METHODS;

export function codeOf(direction: 'credit' | 'debit', method: Method): number {
  return (direction === 'credit' ? 100 : 200) + METHODS[method];
}

/** To undo a reversal is to post its original again. */
export const reversalOf = (code: number): number => (isReversal(code) ? code - 1000 : code + 1000);
export const isReversal = (code: number): boolean => code >= 1000;
