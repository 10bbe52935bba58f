import * as iso from './index.ts';

describe('message types', () => {
  test.each([
    ['0100', '0101', '0110', false],
    ['0120', '0121', '0130', true],
    ['0200', '0201', '0210', false],
    ['0220', '0221', '0230', true],
    ['0302', '0303', '0312', false],
    ['0400', '0401', '0410', false],
    ['0420', '0421', '0430', true],
    ['0520', '0521', '0530', true],
    ['0800', '0801', '0810', false],
  ])('%s and its repeat %s are answered by %s', (first, repeat, response, advice) => {
    const both = [first, repeat];
    expect(both.map(iso.isRepeat)).toEqual([false, true]);
    expect(both.map(iso.asRepeat)).toEqual([repeat, repeat]);
    expect(both.map(iso.withoutRepeat)).toEqual([first, first]);
    expect(both.map(iso.responseMti)).toEqual([response, response]);
    expect(both.map(iso.isAdvice)).toEqual([advice, advice]);
    expect([first, response].map(iso.isResponse)).toEqual([false, true]);
    expect(iso.responseTo({ mti: response, fields: {} }, '00')).toBeUndefined();
  });
});

describe('responses', () => {
  test('an 0810 repeats the trace number and terminal unchanged', () => {
    const fields = { 11: '000042', 41: 'ATM 1   ', 70: '301' };
    expect(iso.responseTo({ mti: '0800', fields }, '00')).toEqual({
      mti: '0810',
      fields: { ...fields, 39: '00' },
    });
  });

  test('only identifying fields are echoed, and added ones replace them', () => {
    const all = Object.fromEntries(Object.keys(iso.FIELD_FORMATS).map((field) => [field, '1']));
    const { fields } = iso.responseTo({ mti: '0200', fields: all }, '10', { 4: '5', 38: 'A1' });
    expect(Object.keys(fields).join(' ')).toBe('2 3 4 7 11 12 13 15 32 37 38 39 41 49 70');
    expect(fields).toMatchObject({ 4: '5', 38: 'A1', 39: '10' });
  });

  test('00 and 10 are the approvals', () => {
    expect(Object.values(iso.RESPONSE_CODES).filter(iso.isApproval)).toEqual(['00', '10']);
  });
});

describe('the processing code', () => {
  test.each([
    ['012000', { type: 'cash', from: 'checking', to: 'default' }],
    ['401020', { type: 'transfer', from: 'savings', to: 'checking' }],
  ])('%s', (text, code) => {
    expect(iso.parseProcessingCode(text)).toEqual(code);
    expect(iso.formatProcessingCode(code)).toBe(text);
  });

  test.each(['990000', '019900', '010099', '0120', '0120000'])('%s is unknown', (text) => {
    expect(iso.parseProcessingCode(text)).toBeUndefined();
  });
});

describe('amounts', () => {
  test('an amount is twelve digits of cents', () => {
    expect(iso.parseAmount('000000004210')).toBe(42_10n);
    expect(iso.formatAmount(42_10n)).toBe('000000004210');
    expect(() => iso.formatAmount(-1n)).toThrow(RangeError);
    expect(() => iso.formatAmount(10n ** 12n)).toThrow(RangeError);
  });

  test.each([
    ['D00000250', 2_50n],
    ['C00000250', -2_50n],
    ['C00000000', 0n],
  ])('a fee of %s costs the cardholder %d cents', (text, cents) => {
    expect(iso.parseFee(text)).toBe(cents);
    expect(iso.formatFee(cents)).toBe(text);
  });

  test('checking with a ledger balance of 1,234.56 and -20.00 available', () => {
    const text = '2001840C000000123456' + '2002840D000000002000';
    const checking = { accountType: iso.ACCOUNT_TYPES.checking, currency: iso.US_DOLLAR };
    const amounts = [
      { ...checking, amountType: iso.AMOUNT_TYPES.ledgerBalance, cents: 1_234_56n },
      { ...checking, amountType: iso.AMOUNT_TYPES.availableBalance, cents: -20_00n },
    ];
    expect(iso.formatAdditionalAmounts(amounts)).toBe(text);
    expect(iso.parseAdditionalAmounts(text)).toEqual(amounts);
    expect(() => iso.formatAdditionalAmounts(Array(7).fill(amounts[0]))).toThrow('at most 6');

    const { pack } = iso.compileCodec(iso.DEFAULT_DIALECT);
    expect(String(pack({ mti: '0210', fields: { 54: text } })).slice(20)).toBe(`040${text}`);
  });

  test('replacement amounts say that 60.00 was dispensed', () => {
    const text = '000000006000' + '000000005999' + 'D00000250' + 'C00000010';
    const amounts = {
      transactionCents: 60_00n,
      settlementCents: 59_99n,
      transactionFeeCents: 2_50n,
      settlementFeeCents: -10n,
    };
    expect(iso.parseReplacementAmounts(text)).toEqual(amounts);
    expect(iso.formatReplacementAmounts(amounts)).toBe(text);
  });

  test.each(['0', ' '])('replacement amounts may be filled out with "%s"', (fill) => {
    const amounts = iso.parseReplacementAmounts('000000006000'.padEnd(42, fill));
    expect(amounts.transactionCents).toBe(60_00n);
  });

  test.each([
    ['parseAmount', ' '.repeat(12)],
    ['parseAmount', '0x0000000010'],
    ['parseFee', '000000250'],
    ['parseAdditionalAmounts', '2001840C00000012345'],
    ['parseAdditionalAmounts', '2001840+000000123456'],
    ['parseAdditionalAmounts', '2001840C000000123456'.repeat(7)],
    ['parseReplacementAmounts', ' '.repeat(42)],
  ])('%s does not read "%s" as a number', (parse, text) => {
    expect(iso[parse](text)).toBeUndefined();
  });
});

describe('original data', () => {
  const text = '0200' + '000123' + '1008120000' + '00000456789' + '00000000000';
  const original = { mti: '0201', fields: { 7: '1008120000', 11: '000123', 32: '456789' } };

  test('names a message, whether it or its repeat arrived', () => {
    const named = iso.originalDataOf(original);
    expect(iso.formatOriginalData(named)).toBe(text);
    expect(iso.parseOriginalData(text)).toEqual(named);
    expect(iso.parseOriginalData(`0201${text.slice(4)}`)).toEqual(named);
  });

  test('is 42 digits', () => {
    expect(iso.parseOriginalData(text.slice(1))).toBeUndefined();
  });
});

test.each([
  ['4111111111111111=29121010000012300', { cardNumber: '4111111111111111', expiry: '2912' }],
  ['4111111111111111D2912101F', { cardNumber: '4111111111111111', expiry: '2912' }],
  [';4111111111111111=2912101?', { cardNumber: '4111111111111111', expiry: '2912' }],
  ['4111111111111111==101', { cardNumber: '4111111111111111', expiry: undefined }],
  ['4111111111111111=29', undefined],
  ['4111111111111111', undefined],
  ['=2912101', undefined],
])('track 2 %s', (track, card) => {
  expect(iso.parseTrack2(track)).toEqual(card);
});

describe('the transmission time', () => {
  test.each([
    ['1008120000', '2026-10-08T12:00:03Z', '2026-10-08T12:00:00Z'],
    ['1231235959', '2027-01-01T00:00:02Z', '2026-12-31T23:59:59Z'],
    ['0101000001', '2026-12-31T23:59:58Z', '2027-01-01T00:00:01Z'],
    ['0229080000', '2028-03-01T00:00:00Z', '2028-02-29T08:00:00Z'],
  ])('%s received at %s is %s', (text, now, sent) => {
    expect(iso.parseTransmissionTime(text, new Date(now))).toEqual(new Date(sent));
    expect(iso.formatTransmissionTime(new Date(sent))).toBe(text);
  });

  test.each(['0230120000', '1308120000', '1008240000', '0000000000', '10081200', 'October 08'])(
    '%s is no time',
    (text) => expect(iso.parseTransmissionTime(text, new Date('2026-10-08'))).toBeUndefined(),
  );
});

describe('masking', () => {
  test.each([
    ['4111111111111234', '411111******1234'],
    ['4111111111111111234', '411111*********1234'],
    ['411111111234', '********1234'],
    ['4111', '****'],
  ])('%s is shown as %s', (cardNumber, masked) => {
    expect(iso.maskCardNumber(cardNumber)).toBe(masked);
  });

  test('a message keeps its amounts and trace, and loses its secrets', () => {
    const secret = [14, 35, 36, 44, 45, 48, 52, 53, 55, 63, 64, 126, 128];
    const filledWith = (value) => Object.fromEntries(secret.map((field) => [field, value]));
    const plain = { 4: '000000006000', 11: '000001' };
    const fields = { ...plain, ...filledWith('123'), 2: '4111111111111234', 102: '000000465870' };
    expect(iso.maskMessage({ mti: '0200', fields })).toEqual({
      mti: '0200',
      fields: { ...plain, ...filledWith('[withheld]'), 2: '411111******1234', 102: '********5870' },
    });
  });

  test('a card number that a wrong length shifted into other fields is not shown', () => {
    const wire = ['0200', '7000000000000000', '00', '4111111111111234', '012000', '000000006000'];
    const unpacked = iso.compileCodec(iso.DEFAULT_DIALECT).unpack(Buffer.from(wire.join('')));
    expect(unpacked.fields[3]).toBe('411111');
    expect(JSON.stringify(iso.maskMessage(unpacked))).not.toContain('11');
  });
});
