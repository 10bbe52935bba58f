import { readFileSync } from 'node:fs';
import { samples } from '../../../../test/support/samples.ts';
import { compileCodec } from './codec.ts';
import { dialectWith } from './messages.fixture.ts';

const { path, describe: describeSamples } = samples('iso8583');

const bcd = { digits: 'bcd' };
const shortFee = { 28: { length: 8 } };
const ebcdicTrack = { 35: { digits: 'ebcdic' } };

describeSamples('the sample messages of moov-io/iso8583', () => {
  const read = (name) => readFileSync(`${path}${name}.dat`);

  test.each([
    ['financial_transaction_message', '0200', { 11: '011392', 32: '2000001', 60: '99' }, {}],
    ['financial_transaction_message_response', '0210', { 39: '00', 60: '1B54391001' }, {}],
    ['iso_reversal_message', '0400', { 2: '1111111110000000000', 4: '000000030000' }, {}],
    ['iso_reversal_message_response', '0410', { 39: '00', 42: '00343000003948 ' }, {}],
    ['iso_reversal_repeat_message', '0401', { 11: '200331', 49: '360' }, {}],
    ['iso_reversal_repeat_message_response', '0410', { 11: '200331', 39: '00' }, {}],
    ['iso_reversal_message_advice', '0420', { 2: '', 25: '33', 32: '00011122233' }, {}],
    ['network_management_message', '0800', { 11: '900001', 70: '001' }, {}],
    ['network_management_message_response', '0810', { 39: '00', 73: '031128' }, {}],
    ['network_management_message_with_track', '0800', { 35: 'FFF', 70: '001' }, ebcdicTrack],
    ['message_with_indicate_numeric', '0800', { 28: 'C0000000' }, shortFee],
    ['message_with_hex_rbcd', '0800', { 48: '00000000' }, { 48: { fieldLengths: 'bcd' } }],
    [
      'message_with_character_ebcdic_encoding',
      '0800',
      { 42: 'ABCDEFGHIJKLMNO' },
      { 42: { text: 'ebcdic' } },
    ],
    [
      'message_with_number_bcd_encoding',
      '0800',
      { 7: '0420090613', 11: '900001', 12: '090613' },
      { 7: bcd, 11: bcd, 12: bcd },
    ],
    // These three are well formed. Their faults are of meaning, which the codec does not judge.
    ['iso_reversal_message_error_date', '0400', { 13: '9099' }, {}],
    ['iso_reversal_message_advice_missing_field', '0420', { 25: '33' }, {}],
    ['iso_reversal_message_advice_unexpected_field', '0420', { 13: '0909', 14: '0809' }, {}],
  ])('%s is read', (name, mti, fields, overrides) => {
    const codec = compileCodec(dialectWith({ overrides }));
    const message = codec.unpack(read(name));
    expect(message.fault).toBeUndefined();
    expect(message).toMatchObject({ mti, fields });

    // Some samples carry an empty secondary bitmap, which is not written back.
    const withoutEmptyBitmap = read(name)
      .toString('latin1')
      .replace(/^(\d{4})8(.{15})0{16}/, (_, type, primary) => `${type}0${primary}`);
    expect(codec.pack(message).toString('latin1')).toBe(withoutEmptyBitmap);
  });

  test.each([
    ['error_message', 55, 'truncated', {}], // It states 30 bytes, and 21 remain.
    ['message_with_error_indicate_numeric', 28, 'bad_content', shortFee],
    ['network_management_message_with_error_track', 35, 'bad_content', ebcdicTrack],
    // No dialect describes a hexadecimal or a left-justified BCD length prefix.
    ['message_with_hex_length', 32, 'bad_length', {}],
    ['message_with_hex_bcd', 48, 'truncated', { 48: { fieldLengths: 'bcd' } }],
  ])('%s fails at field %d, with its trace number read', (name, field, cause, overrides) => {
    const { fields, fault } = compileCodec(dialectWith({ overrides })).unpack(read(name));
    expect(fault).toMatchObject({ field, cause });
    expect(fields[11]).toMatch(/^(100331|900001)$/);
  });
});
