export * from './iso8583/index.ts';
import { defineService, type Service } from '@estes/infra';
export function cardsService(settings: { isoPort: number }): Service {
  return defineService({ name: 'cards', create: () => ({ ...settings, handlers: [] }) });
}
