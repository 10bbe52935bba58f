export * from './nacha/index.ts';
import { defineService } from '@estes/infra';
export const achService = defineService({ name: 'ach', create: () => ({}) });
