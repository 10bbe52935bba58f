import fc from 'fast-check';
import { compileCodec } from './codec.ts';
import { DEFAULT_DIALECT } from './dialect.ts';
import { FIELD_FORMATS } from './field-formats.ts';
import {
  anyMessage,
  ascii,
  dialectWith,
  echo,
  echoBytes,
  everyDialect,
  hex,
} from './messages.fixture.ts';
import { responseTo } from './response.ts';

const { pack, unpack } = compileCodec(DEFAULT_DIALECT);

function expectBothWays(changes, message, bytes) {
  const codec = compileCodec(dialectWith(changes));
  expect(codec.pack(message)).toEqual(bytes);
  expect(codec.unpack(bytes)).toEqual(message);
}

test('all 128 fields have a format', () => {
  const numbers = Array.from({ length: 128 }, (_, at) => String(at + 1));
  expect(Object.keys(FIELD_FORMATS)).toEqual(numbers);
});

describe('the default dialect', () => {
  test('an echo is 55 bytes', () => {
    expect(echoBytes).toHaveLength(55);
    expectBothWays({}, echo, echoBytes);
  });

  test('its response adds field 39', () => {
    expect(pack(responseTo(echo, '00'))).toEqual(
      ascii('0810', '8220000002000000', '0400000000000000', '1008120000', '000001', '00', '301'),
    );
  });

  test('an empty secondary bitmap is read, but not written', () => {
    const message = unpack(ascii('0800', '8020000000000000', '0000000000000000', '000001'));
    expect(pack(message)).toEqual(ascii('0800', '0020000000000000', '000001'));
  });

  test('PIN blocks and MACs are sixteen hexadecimal characters', () => {
    const [pin, mac] = ['0123456789ABCDEF', 'FEDCBA9876543210'];
    const message = { mti: '0200', fields: { 52: pin, 64: mac, 128: mac } };
    expectBothWays(
      {},
      message,
      ascii('0200', '8000000000001001', '0000000000000001', pin, mac, mac),
    );
  });

  test('hexadecimal is read in lower case too', () => {
    expect(unpack(ascii('0200', '000a000000001000', '1008', '1009', '0123456789abcdef'))).toEqual({
      mti: '0200',
      fields: { 13: '1008', 15: '1009', 52: '0123456789ABCDEF' },
    });
  });

  test.each([
    ['bytes', '005', '\x9f\x36\x02\x00\x01'],
    ['hexadecimal text', '010', '9F36020001'],
  ])('chip data may come as %s', (_, length, data) => {
    const message = { mti: '0200', fields: { 55: data } };
    expectBothWays({}, message, ascii('0200', '0000000000000200', length, data));
  });

  test('an accented name keeps its bytes, and shifts nothing', () => {
    const name = Buffer.from('CAFÉ'.padEnd(39), 'utf8');
    const bytes = Buffer.concat([ascii('0200', '0000000000208000'), name, ascii('840')]);
    expect(unpack(bytes)).toEqual({
      mti: '0200',
      fields: { 43: name.toString('latin1'), 49: '840' },
    });
  });
});

describe('other dialects', () => {
  test('two binary bitmaps take 16 bytes', () => {
    const bitmaps = hex('8220000000000000', '0400000000000000');
    const bytes = Buffer.concat([ascii('0800'), bitmaps, ascii('1008120000', '000001', '301')]);
    expectBothWays({ bitmaps: 'binary' }, echo, bytes);
  });

  const packed = { digits: 'bcd', fieldLengths: 'bcd', bitmaps: 'binary', binaryFields: 'binary' };

  test.each([
    ['leading-zero', '04111111111111111113'],
    ['trailing-zero', '41111111111111111130'],
    ['trailing-f', '4111111111111111113F'],
  ])('a BCD prefix counts 19 digits in ten bytes, with a %s pad', (bcdPad, cardNumber) => {
    expectBothWays(
      { ...packed, bcdPad },
      { mti: '0200', fields: { 2: '4111111111111111113', 3: '012000', 22: '051' } },
      hex('0200', '6000040000000000', '19', cardNumber, '012000', '0051'),
    );
  });

  test('in BCD a sign stays a character, and LLL takes two bytes', () => {
    expectBothWays(
      packed,
      { mti: '0200', fields: { 28: 'D00000250', 48: 'Hi', 52: '0123456789ABCDEF' } },
      hex('0200', '0000001000011000', '44 00000250', '0002 4869', '0123456789ABCDEF'),
    );
  });

  test('in BCD the track separator is the nibble D', () => {
    const codec = compileCodec(dialectWith(packed));
    const bytes = hex('0200', '0000000020000000', '10', '41111D2912');
    expect(codec.pack({ mti: '0200', fields: { 35: '41111=2912' } })).toEqual(bytes);
    expect(codec.unpack(bytes).fields).toEqual({ 35: '41111D2912' });
  });

  test('a nibble above 9 is no digit', () => {
    const { fault } = compileCodec(dialectWith(packed)).unpack(hex('0200 2000000000000000 01A000'));
    expect(fault).toMatchObject({ field: 3, cause: 'bad_content', offset: 10 });
  });

  test('EBCDIC reaches digits, prefixes, text and a hexadecimal bitmap', () => {
    expectBothWays(
      { text: 'ebcdic', digits: 'ebcdic', fieldLengths: 'ebcdic' },
      { mti: '0200', fields: { 2: '41', 41: 'ATM-9 z!' } },
      hex('F0F2F0F0', 'F4F0F0F0F0F0F0F0 F0F0F8F0F0F0F0F0', 'F0F2 F4F1', 'C1E3D460F940A95A'),
    );
  });

  test('overrides survive JSON, and change only their own fields', () => {
    const overrides = { 41: { lengthDigits: 2, length: 16 }, 55: { content: 'b' } };
    expectBothWays(
      JSON.parse(JSON.stringify({ overrides })),
      { mti: '0200', fields: { 41: 'TERMINAL-12', 49: '840', 55: '9F36' } },
      ascii('0200', '0000000000808200', '11TERMINAL-12', '840', '0029F36'),
    );
  });

  test.each([
    [{ 1: { length: 4 } }, /no data field 1 /],
    [{ 129: { length: 4 } }, /no data field 129/],
    [{ 2: { length: 100 } }, /field 2 .* from 1 to 99$/],
  ])('the override %j is refused', (overrides, cause) => {
    expect(() => compileCodec(dialectWith({ overrides }))).toThrow(cause);
  });
});

describe('an unreadable message', () => {
  const head = '0200' + '5220000000800000'; // Fields 2, 4, 7, 11 and 41.
  const [card, amount, rest] = ['4111111111111111', '000000006000', '1008120000000001ATM00001'];
  const upTo4 = { 2: card, 4: amount };
  const from7 = { 7: '1008120000', 11: '000001', 41: 'ATM00001' };

  test.each([
    ['', 'mti', 'truncated', 0, undefined],
    ['02X0' + '0000000000000000', 'mti', 'bad_content', 0, undefined],
    ['0200' + '52200000', 'bitmap', 'truncated', 4, '0200'],
    ['0200' + '522000000080000G', 'bitmap', 'bad_content', 4, '0200'],
    ['0200' + '8000000000000000', 'bitmap', 'truncated', 20, '0200'],
    [head + '1', 2, 'truncated', 20, '0200'],
    [head + ' 4' + '4111' + amount + rest, 2, 'bad_length', 20, '0200'],
  ])('"%s" fails at %s as %s', (wire, field, cause, offset, mti) => {
    const fault = { field, cause, offset, description: expect.any(String) };
    expect(unpack(ascii(wire))).toEqual({ mti, fields: {}, fault });
  });

  test('cut short, it keeps the fields before the cut', () => {
    const { fields, fault } = unpack(ascii(head, '16', card, amount, rest.slice(0, -1)));
    expect(fields).toEqual({ ...upTo4, 7: '1008120000', 11: '000001' });
    expect(fault).toMatchObject({ field: 41, cause: 'truncated', offset: 66 });
  });

  test('with trailing bytes, it keeps them all', () => {
    const { fields, fault } = unpack(ascii(head, '16', card, amount, rest, '\n'));
    expect(fields).toEqual({ ...upTo4, ...from7 });
    expect(fault).toMatchObject({ field: 'message', cause: 'trailing_bytes', offset: 74 });
  });

  test('with a bad amount, it can still be answered so that the sender matches it', () => {
    const unpacked = unpack(ascii(head, '16', card, '0000000060.0', rest));
    expect(unpacked.fault.description).toBe('field 4 (transaction amount) must hold digits');
    expect(responseTo(unpacked, '30')).toEqual({
      mti: '0210',
      fields: { 2: card, ...from7, 39: '30' },
    });
  });

  test('with an overlong card number, the fault does not quote it', () => {
    const { fields, fault } = unpack(ascii(head, '20', card, '1111', amount, rest));
    expect(fields).toEqual({ 4: amount, ...from7 });
    expect(fault.description).toBe('field 2 (primary account number) is longer than 19');
  });

  test('out of alignment, it keeps nothing from beyond the fault', () => {
    const { fields, fault } = unpack(ascii(head, '16', card, '60.00', rest));
    expect(fields).toEqual({ 2: card });
    expect(fault.field).toBe(4);
  });
});

describe('packing', () => {
  test('short numbers are filled on the left, and short text on the right', () => {
    expect(pack({ mti: '0200', fields: { 41: 'ATM1', 38: undefined, 4: '6000' } })).toEqual(
      ascii('0200', '1000000000800000', '000000006000', 'ATM1    '),
    );
  });

  test.each([
    [2, '41111111111111111111', 'is longer than 19'],
    [4, '1000000000000', 'is longer than 12'],
    [4, '-100', 'must hold digits'],
    [4, '', 'is shorter than 12'],
    [28, '000000250', 'must hold C or D and then digits'],
    [28, 'D250', 'is shorter than 9'],
    [37, 'A-1', 'must hold letters, digits or spaces'],
    [43, 'TWO\nLINES', 'must hold printable single-byte characters'],
    [48, '€', 'must hold single-byte characters'],
    [52, '0123', 'is shorter than 8'],
    [52, '0123456789ABCDEG', 'must hold pairs of hexadecimal digits'],
  ])('field %d refuses %j', (field, value, problem) => {
    expect(() => pack({ mti: '0200', fields: { [field]: value } })).toThrow(
      new RegExp(`^field ${field} \\(.+\\) ${problem}$`),
    );
  });

  test.each([0, 1, 129])('there is no data field %d', (field) => {
    expect(() => pack({ mti: '0200', fields: { [field]: '0' } })).toThrow('no data field');
  });

  test.each(['200', '02000', '02X0'])('%s is no MTI', (mti) => {
    expect(() => pack({ mti, fields: {} })).toThrow('the message type');
  });
});

describe('in every dialect', () => {
  const codecs = everyDialect.map(compileCodec);
  const anyCodec = fc.constantFrom(...codecs);

  test('a message survives being packed and unpacked', () => {
    const survives = (message) => {
      for (const codec of codecs) expect(codec.unpack(codec.pack(message))).toEqual(message);
    };
    fc.assert(fc.property(anyMessage, survives), { numRuns: 60 });
  });

  test('a message cut short anywhere is truncated', () => {
    fc.assert(
      fc.property(anyCodec, anyMessage, fc.nat(), (codec, message, cut) => {
        const bytes = codec.pack(message);
        const { fields, fault } = codec.unpack(bytes.subarray(0, cut % bytes.length));
        expect(fault.cause).toBe('truncated');
        expect(message.fields).toMatchObject(fields);
      }),
    );
  });

  test('damage and noise never throw, and what was read can be sent back', () => {
    const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const noise = fc.uint8Array({ maxLength: 300, size: 'max' });
    fc.assert(
      fc.property(anyCodec, anyMessage, damage, noise, (codec, message, changes, random) => {
        const damaged = codec.pack(message);
        for (const [at, byte] of changes) damaged[at % damaged.length] = byte;
        for (const bytes of [damaged, Buffer.from(random)]) {
          const reply = { mti: '0210', fields: codec.unpack(bytes).fields };
          expect(codec.unpack(codec.pack(reply))).toEqual(reply);
        }
      }),
      { numRuns: 2000 },
    );
  });
});
