import { newSecrets } from '../secrets/secrets.ts';
import { createLog } from './log.ts';

/** The line that a call writes, which must still be JSON. */
function logged(...call) {
  let line;
  createLog('info', { write: (text) => (line = text) }).info(...call);
  return JSON.parse(line);
}

test.each([
  ['Card 4000001234567899 failed', 'Card ****7899 failed'],
  ['(4000001234562)', '(****4562)'],
  ['4000001234567890123=3012', '****0123=3012'],
  ['Card\n4000001234567899', 'Card\n****7899'],
  ['{"pan":4000001234567899}', '{"pan":****7899}'],
  [`Bearer ${newSecrets().administratorToken}`, 'Bearer [redacted]'],
])('a secret in the words of a message is masked: %#', (message, masked) => {
  expect(logged(message).msg).toBe(masked);
});

test.each([
  'Account 000004658170 of 322280867',
  'File 01936b2e-1e85-7000-8000-512345678901',
  'Role estes_deposits',
])('"%s" is left alone', (message) => {
  expect(logged(message)).toMatchObject({ msg: message, time: expect.any(Number) });
});

test('a long number leaves the line readable, wherever it is', () => {
  const line = logged({ at: 1797845582718, times: [1797845582718, 1797845582719] }, 'Late');

  expect(line).toMatchObject({ at: 1797845582718, times: [1797845582718, 1797845582719] });
});

test('secret fields are redacted by name', () => {
  const line = logged({ pin: '1234', input: { taxId: '900001234', name: 'Kept' } }, 'Asked');

  expect(line).toMatchObject({ pin: '[Redacted]', input: { taxId: '[Redacted]', name: 'Kept' } });
});

test('an error keeps its code and cause, and loses the row that it quotes', () => {
  const error = new Error('A check failed', { cause: new Error('on 4000001234567899') });
  Object.assign(error, { code: '23514', detail: 'Failing row contains (900001234)' });

  const { err } = logged({ err: error }, 'Failed');

  expect(err).toMatchObject({ code: '23514', message: 'A check failed: on ****7899' });
  expect(JSON.stringify(err)).not.toMatch(/900001234|400000/);
});
