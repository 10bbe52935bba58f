import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page } from '../messages/shapes.ts';
import { text } from '../values/text.ts';
import { certificateProfile } from './certificate-terms.ts';

export const accountKind = z.enum(['savings', 'checking', 'club', 'escrow', 'certificate']);
export type AccountKind = z.output<typeof accountKind>;

/** The tax treatment of a savings account or a certificate. */
export const taxPlan = z.enum([
  'traditional_ira',
  'roth_ira',
  'coverdell',
  'sep_ira',
  'hsa_single',
  'hsa_family',
]);
export type TaxPlan = z.output<typeof taxPlan>;

const code = z
  .string()
  .regex(/^[A-Za-z]\w{0,39}$/, 'must be a letter and up to 39 more letters, digits or _')
  .toLowerCase()
  .meta({ examples: ['checking'] });

const changeable = {
  name: text(60),
  suffixes: z.array(z.int().min(0).max(99)).min(1).max(100).describe('In the order offered'),
  offered: z.boolean().describe('Whether new accounts may be opened'),
};

const profileChanges = certificateProfile.partial().optional();

const product = z.object({
  code,
  kind: accountKind,
  plan: taxPlan.nullable(),
  controlAccount: z.string(),
  certificate: certificateProfile.nullable(),
  ...changeable,
});
export type Product = z.output<typeof product>;

export const listProducts = command('deposits.listProducts', {
  route: { at: 'GET ~/products', summary: 'List share products', permission: 'accounts.read' },
  input: {},
  output: page(product),
});

export const createProduct = command('deposits.createProduct', {
  route: {
    at: 'POST ~/products',
    summary: 'Add a share product',
    permission: 'settings.manage',
    creates: true,
    refusals: ['product_exists'],
  },
  input: {
    code,
    kind: accountKind,
    plan: taxPlan.nullable().default(null),
    ...changeable,
    offered: changeable.offered.default(true),
    certificate: profileChanges.describe('A certificate needs at least its `term` and `rate`'),
  },
  output: product,
});

export const updateProduct = command('deposits.updateProduct', {
  route: {
    at: 'PATCH ~/products/{product}',
    summary: 'Change a share product. Its kind and plan are fixed.',
    permission: 'settings.manage',
    refusals: ['not_found'],
  },
  input: { product: code, ...z.object(changeable).partial().shape, certificate: profileChanges },
  output: product,
});
