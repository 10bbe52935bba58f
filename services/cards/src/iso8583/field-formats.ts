/**
 * The data elements of ISO 8583:1987. A message does not say where a field ends, so a reader needs
 * the format of every field, even those it only steps over.
 */

/**
 * What a field may hold, in the standard's notation: `n` digits, `an` letters and digits, `ans`
 * printable characters, `z` the magnetic stripe's code set, `x+n` C or D and then digits, `b`
 * bytes. `opaque` is for fields that networks fill as they like: any byte, passed on unread.
 */
export type Content = 'n' | 'an' | 'ans' | 'z' | 'x+n' | 'b' | 'opaque';

export interface FieldFormat {
  readonly name: string;
  readonly content: Content;
  /** How many digits of length precede the value: none when fixed, 2 for LL and 3 for LLL. */
  readonly lengthDigits: 0 | 2 | 3;
  /** The fixed or greatest length, in bytes for `b` and otherwise in characters, sign included. */
  readonly length: number;
}

const formatWith =
  (lengthDigits: FieldFormat['lengthDigits']) =>
  (content: Content, length: number, name: string): FieldFormat => ({
    name,
    content,
    lengthDigits,
    length,
  });

const fixed = formatWith(0);
const ll = formatWith(2);
const lll = formatWith(3);

const reserved = (first: number, last: number, use: string): Record<number, FieldFormat> =>
  Object.fromEntries(
    Array.from({ length: last - first + 1 }, (_, offset) => [
      first + offset,
      lll('opaque', 999, `reserved for ${use} use`),
    ]),
  );

export const FIELD_FORMATS: Readonly<Record<number, FieldFormat>> = {
  1: fixed('b', 8, 'secondary bitmap'), // Says which of fields 65 to 128 follow.
  2: ll('n', 19, 'primary account number'), // The card number.
  3: fixed('n', 6, 'processing code'), // Transaction type, from account, to account.

  // One amount in three currencies (49 to 51), each in minor units.
  4: fixed('n', 12, 'transaction amount'), // In the terminal's currency.
  5: fixed('n', 12, 'settlement amount'), // What the institutions owe each other.
  6: fixed('n', 12, 'cardholder billing amount'), // In the account's currency.
  7: fixed('n', 10, 'transmission date and time'), // MMDDhhmmss in UTC.
  8: fixed('n', 8, 'cardholder billing fee amount'), // In the currency of field 6.
  9: fixed('n', 8, 'settlement conversion rate'), // 4 to 5. The first digit places the point.
  10: fixed('n', 8, 'cardholder billing conversion rate'), // 4 to 6, in the same form.
  11: fixed('n', 6, 'systems trace audit number'), // The sender's counter. It wraps.
  12: fixed('n', 6, 'local transaction time'), // hhmmss at the terminal.
  13: fixed('n', 4, 'local transaction date'), // MMDD at the terminal.
  14: fixed('n', 4, 'expiration date'), // The card's last month, YYMM.
  15: fixed('n', 4, 'settlement date'), // The network's day, MMDD.
  16: fixed('n', 4, 'conversion date'), // MMDD of the rates in 9 and 10.
  17: fixed('n', 4, 'capture date'), // MMDD on which the acquirer processed it.
  18: fixed('n', 4, 'merchant type'), // The category code. 6011 is an ATM.

  // Countries are ISO 3166 numbers: 840 is the United States.
  19: fixed('n', 3, 'acquiring institution country code'),
  20: fixed('n', 3, 'extended primary account number country code'),
  21: fixed('n', 3, 'forwarding institution country code'),

  22: fixed('n', 3, 'point of service entry mode'), // How the card was read; PIN capability.
  23: fixed('n', 3, 'card sequence number'), // Tells apart cards that share a number.
  24: fixed('n', 3, 'network international identifier'), // Picks one of an issuer's networks.
  25: fixed('n', 2, 'point of service condition code'), // Such as unattended, or mail order.
  26: fixed('n', 2, 'point of service PIN capture code'), // The longest PIN the device takes.
  27: fixed('n', 1, 'authorization identification response length'), // Room for field 38.

  // Fees: D is a debit and C a credit.
  28: fixed('x+n', 9, 'transaction fee amount'), // An ATM's surcharge, for one.
  29: fixed('x+n', 9, 'settlement fee amount'), // Field 28 in the settlement currency.
  30: fixed('x+n', 9, 'transaction processing fee amount'), // For handling and routing.
  31: fixed('x+n', 9, 'settlement processing fee amount'), // Field 30 in the settlement currency.

  32: ll('n', 11, 'acquiring institution identification code'), // The terminal's institution.
  33: ll('n', 11, 'forwarding institution identification code'), // A switch on the way.
  34: ll('ans', 28, 'extended primary account number'), // A card number too long for field 2.
  35: ll('z', 37, 'track 2 data'), // Card number, separator, expiry, service code, secrets.
  36: lll('z', 104, 'track 3 data'), // The stripe's rewritable track.
  37: fixed('an', 12, 'retrieval reference number'), // The acquirer's key to the transaction.
  38: fixed('an', 6, 'authorization identification response'), // The approval code.
  39: fixed('an', 2, 'response code'), // 00 approves.
  40: fixed('an', 3, 'service restriction code'), // Where and how the card may be used.
  41: fixed('ans', 8, 'card acceptor terminal identification'), // The ATM or the till.
  42: fixed('ans', 15, 'card acceptor identification code'), // The merchant.
  43: fixed('ans', 40, 'card acceptor name and location'), // Networks divide it differently.
  44: ll('ans', 25, 'additional response data'), // Such as a telephone number for a referral.
  45: ll('ans', 76, 'track 1 data'), // What track 2 holds, and the holder's name.

  // Contents defined by another standard, by a national body, and by the two parties.
  46: lll('opaque', 999, 'additional data, ISO'),
  47: lll('opaque', 999, 'additional data, national'),
  48: lll('opaque', 999, 'additional data, private'),

  // ISO 4217 codes, in digits or letters, for fields 4, 5 and 6: 840 is the US dollar.
  49: fixed('an', 3, 'transaction currency code'),
  50: fixed('an', 3, 'settlement currency code'),
  51: fixed('an', 3, 'cardholder billing currency code'),

  52: fixed('b', 8, 'personal identification number data'), // The encrypted PIN block.
  53: fixed('n', 16, 'security related control information'), // Which key and block format.
  54: lll('ans', 120, 'additional amounts'), // Balances and cash back, 20 characters each.
  // Reserved in 1987 and since taken for EMV tags. Some senders write them as bytes and some as
  // hexadecimal text; left opaque, both are stepped over correctly.
  55: lll('opaque', 999, 'integrated circuit card data'),
  ...reserved(56, 56, 'ISO'),
  ...reserved(57, 59, 'national'),
  ...reserved(60, 63, 'private'),
  64: fixed('b', 8, 'message authentication code'), // When there is no secondary bitmap.

  65: fixed('b', 8, 'extended bitmap'), // For fields past 128, which the standard leaves undefined.
  66: fixed('n', 1, 'settlement code'), // Whether reconciliation totals agreed.
  67: fixed('n', 2, 'extended payment code'), // The number of monthly installments.
  68: fixed('n', 3, 'receiving institution country code'), // Of field 100.
  69: fixed('n', 3, 'settlement institution country code'), // Of field 99.
  70: fixed('n', 3, 'network management information code'), // Sign-on, echo, cutover.
  71: fixed('n', 4, 'message number'), // A sequence, for noticing a lost message.
  72: fixed('n', 4, 'last message number'), // The end of that sequence.
  73: fixed('n', 6, 'action date'), // YYMMDD on which a file update takes effect.

  // Reconciliation: how many of each kind of message since the last cutover.
  74: fixed('n', 10, 'number of credits'),
  75: fixed('n', 10, 'number of credit reversals'),
  76: fixed('n', 10, 'number of debits'),
  77: fixed('n', 10, 'number of debit reversals'),
  78: fixed('n', 10, 'number of transfers'),
  79: fixed('n', 10, 'number of transfer reversals'),
  80: fixed('n', 10, 'number of inquiries'),
  81: fixed('n', 10, 'number of authorizations'),

  // Reconciliation: the sums of their fees and amounts.
  82: fixed('n', 12, 'credits processing fee amount'),
  83: fixed('n', 12, 'credits transaction fee amount'),
  84: fixed('n', 12, 'debits processing fee amount'),
  85: fixed('n', 12, 'debits transaction fee amount'),
  86: fixed('n', 16, 'credits amount'),
  87: fixed('n', 16, 'credit reversals amount'),
  88: fixed('n', 16, 'debits amount'),
  89: fixed('n', 16, 'debit reversals amount'),

  90: fixed('n', 42, 'original data elements'), // The message being reversed or completed.
  91: fixed('an', 1, 'file update code'), // Add, change, delete or inquire.
  92: fixed('an', 2, 'file security code'), // Shows that the sender may update the file.
  93: fixed('an', 5, 'response indicator'), // The update a terminal's file system made.
  94: fixed('an', 7, 'service indicator'), // The service that a file update asks for.
  95: fixed('an', 42, 'replacement amounts'), // What really moved, in a partial reversal.
  96: fixed('b', 8, 'message security code'), // A password between the two institutions.
  97: fixed('x+n', 17, 'net settlement amount'), // The net of the reconciliation sums.
  98: fixed('ans', 25, 'payee'), // The third party in a bill payment.
  99: ll('n', 11, 'settlement institution identification code'), // Where the funds settle.
  100: ll('n', 11, 'receiving institution identification code'), // Whom the message is for.
  101: ll('ans', 17, 'file name'), // The file that an update applies to.
  102: ll('ans', 28, 'account identification 1'), // The from account.
  103: ll('ans', 28, 'account identification 2'), // The to account.
  104: lll('ans', 100, 'transaction description'), // Text for the statement.
  ...reserved(105, 111, 'ISO'),
  ...reserved(112, 119, 'national'),
  ...reserved(120, 127, 'private'),
  128: fixed('b', 8, 'message authentication code'), // When there is a secondary bitmap.
};
