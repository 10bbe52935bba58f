import { z } from 'zod';

/** Every way to say no: its HTTP status, and what it means. A code never changes its meaning. */
export const REFUSALS = {
  // Any request
  invalid_request: [400, 'The request is malformed'],
  idempotency_key_required: [400, 'A request that moves money needs an Idempotency-Key'],
  unauthenticated: [401, 'The bearer token is missing, unknown or revoked'],
  forbidden: [403, "The client's role lacks a permission"],
  override_required: [403, 'A supervisor must approve the request'],
  not_found: [404, 'There is no such route or resource'],
  too_large: [413, 'The request is over a size limit'],
  idempotency_key_reused: [422, 'The key was already used for a different request'],
  internal_error: [500, 'Estes met a fault of its own'],
  unavailable: [503, 'Estes could not take the request, and nothing was done'],
  outcome_unknown: [504, 'The request may have taken effect; repeat it under the same key'],

  // Credit unions
  credit_union_not_found: [404, 'There is no such credit union'],
  credit_union_exists: [409, 'The credit union id is taken'],
  card_prefix_taken: [409, 'Another credit union has the card prefix'],

  // Staff
  branch_not_found: [404, 'There is no such branch'],
  role_not_found: [404, 'There is no such role'],
  role_exists: [409, 'The role code is taken'],
  role_in_use: [409, 'An employee has the role'],
  employee_not_found: [404, 'There is no such employee'],
  employee_terminated: [409, 'The employee has been terminated'],
  teller_number_taken: [409, 'Another employee has the teller number'],
  roster_full: [422, 'There are as many branches, roles or employees as there may be'],
  sign_in_failed: [401, 'The credentials are wrong, or the employee is locked out'],
  wrong_password: [403, 'The password is wrong, or its owner is locked out'],
  password_expired: [403, 'The password has expired'],
  member_restricted: [403, 'The employee may not do this for that member'],
  override_not_found: [404, 'The employee has asked for no such override'],
  override_unusable: [409, 'The override is unapproved, expired, used or for another request'],

  // Members and accounts
  member_not_found: [404, 'There is no such member'],
  member_number_taken: [409, 'The member number has been given out'],
  member_has_accounts: [409, 'The member has accounts that have not been purged'],
  duplicate_tax_id: [409, 'Another name has the tax id, which staff must acknowledge'],
  party_not_found: [404, 'There is no such person or organization'],
  name_not_found: [404, 'The account has no such name'],
  role_not_allowed: [422, 'The names on the account do not allow this'],
  warning_not_found: [404, 'The member has no such warning'],
  too_many_warnings: [422, 'The member has as many warnings as they may'],
  account_not_found: [404, 'There is no such account'],
  unknown_product: [422, 'The credit union has no such product'],
  suffix_unavailable: [409, 'The suffix is in use, or is not one that the product may take'],
  insufficient_funds: [422, 'The available balance does not cover the amount'],
  product_exists: [409, 'The credit union already has a product with that code'],
  no_primary_share: [422, 'The member has no open primary share'],
  account_closed: [422, 'The account is closed'],
  account_locked: [422, 'The account is locked against this'],
  account_in_use: [409, 'Something still depends on the account'],
  account_not_eligible: [422, 'The account is not of a kind that can be used so'],
  below_minimum: [422, 'The certificate would hold less than it must'],
  tax_rule_broken: [422, 'The tax rules of the IRA or HSA do not allow this'],
  channel_not_allowed: [422, 'The account cannot be used through this channel'],
  payment_stopped: [422, 'A stop payment covers the item'],
  transfer_limit_reached: [422, 'The account has made as many transfers as it may this month'],
  stop_not_found: [404, 'The account has no such stop payment in force'],
  too_many_stops: [422, 'The account has as many stop payments as it may'],
  hold_not_found: [404, 'The account has no such hold in force'],
  too_many_holds: [422, 'The account has as many holds as it may'],

  // ACH origination
  company_not_found: [404, 'There is no such originating company'],
  template_not_found: [404, 'There is no such template'],
  payment_not_found: [404, 'There is no such originated payment'],
  not_entitled: [422, "The company's agreement does not allow that user this"],
  own_work: [422, 'Nobody approves their own work'],
  limit_exceeded: [422, "The payment is over one of the company's or the user's limits"],
  template_name_taken: [409, 'The company has a template of that name'],
  wrong_template_status: [409, 'The template is not in a state that allows this'],
  wrong_payment_status: [409, 'The payment is not at a stage that allows this'],
  series_exists: [409, 'The template already has a repeating payment'],

  // Sanctions
  sanctions_hit: [409, 'A name may be on the SDN list, which staff must review'],
  no_sanctions_list: [409, 'The bureau has not loaded the SDN list'],
  no_sanctions_hit: [409, 'The name has no such match on the SDN list'],
  party_blocked: [409, "The party's property is blocked"],
  scan_not_found: [404, 'There is no such scan'],
  block_not_found: [404, 'There is no such block'],

  // Loans
  impossible_terms: [422, 'No loan can have those terms, or this one cannot take that change'],
  rate_over_ceiling: [422, 'The rate is above what the law allows'],
  payment_over_payoff: [422, 'The payment is more than the loan owes'],
  payment_under_payoff: [422, 'The closeout is less than the loan owes'],
  not_a_credit_line: [422, 'The loan gives no advances'],
  credit_line_expired: [422, 'The line of credit has expired'],
  escrow_not_found: [404, 'The loan has no escrow'],
  batch_not_found: [404, 'There is no such batch of loan work'],
  wrong_batch_status: [409, 'The batch is not pending'],

  // The teller line
  transaction_not_found: [404, 'There is no such transaction'],
  not_reversible: [422, 'Staff cannot reverse a transaction of that kind'],
  already_reversed: [409, 'The transaction has been reversed'],
  effective_date_refused: [422, 'The transaction cannot take effect on that date'],
  conductor_required: [422, 'The person at the counter must be identified'],
  till_not_found: [404, 'There is no such drawer or vault'],
  not_custodian: [422, 'The cash is in the keeping of somebody else'],
  not_enough_cash: [422, 'The drawer or vault does not hold that much'],
  cash_move_not_found: [404, 'There is no such cash move'],
  cash_move_settled: [409, 'The cash move has been confirmed or cancelled'],

  // The business day
  close_in_progress: [409, 'The day is being closed'],
  wrong_business_date: [409, 'The credit union is not at that point of that date'],
  date_not_reached: [422, 'A live credit union cannot close a date that has not come'],

  // Cards
  card_not_found: [404, 'There is no such card'],
  card_exists: [409, 'The credit union already has a card with that number'],
  authorization_not_found: [404, 'There is no such authorization'],
  cluster_required: [409, 'Only a cluster can do this'],

  // Drafts, payroll, insurance and direct post
  micr_account_taken: [409, 'The MICR number leads to another account'],
  micr_reference_not_found: [404, 'The account has no such MICR cross reference'],
  image_not_found: [404, 'There is no such image of a check'],
  sender_not_found: [404, 'There is no such payroll company or insurance feed'],
  too_many_senders: [422, 'There are as many insurance feeds as there may be'],
  employee_number_taken: [409, "The employee's pay goes to another member"],
  deduction_not_found: [404, 'The account has no such payroll deduction'],
  post_code_not_found: [404, 'There is no such post code'],
  direct_post_not_found: [404, 'There is no such direct post'],
  line_not_found: [404, 'The direct post has no such line'],
  lines_in_error: [422, 'The direct post has lines that must be corrected or suspended'],

  // ACH
  cross_reference_not_found: [404, 'There is no such cross reference'],
  cross_reference_exists: [409, 'The company already has a cross reference for that ACH id'],
  held_entry_not_found: [404, 'There is no such held entry'],
  follow_up_not_found: [404, 'There is no such follow-up'],
  already_decided: [409, 'The entry has been dealt with'],
  code_not_allowed: [422, 'The Nacha Operating Rules do not allow that code for the entry'],
  deadline_passed: [422, 'The time that the Nacha Operating Rules allow has run out'],

  // Files
  file_not_found: [404, 'There is no such file'],
  invalid_file: [422, 'The file is broken, and none of it was taken'],
  duplicate_file: [409, 'The file has already been received'],
  wrong_file_status: [409, 'The file is not at a stage that allows this'],
  item_not_found: [404, 'There is no such item'],
  wrong_item_outcome: [409, 'What has become of the item does not allow this'],
  already_returned: [409, 'The item has already been returned'],
  return_set_not_found: [404, 'There is no such return set'],
  wrong_return_set_status: [409, 'The return set is not at a stage that allows this'],
  report_not_found: [404, 'There is no such report'],
} as const satisfies Record<string, readonly [status: number, title: string]>;

export type RefusalCode = keyof typeof REFUSALS;

export const refusalCode = z.enum(Object.keys(REFUSALS) as RefusalCode[]);

/** One fault of many in a request or a file, and where it is. */
export const fault = z.object({
  line: z.int().optional(),
  field: z.string(),
  message: z.string(),
  stated: z.string().optional(),
  computed: z.string().optional(),
});
export type Fault = z.output<typeof fault>;

/** A refusal as RFC 9457 problem details. */
export const problem = z.object({
  title: z.string(),
  status: z.int(),
  code: refusalCode,
  detail: z.string(),
  errors: z.array(fault).optional(),
  overrideId: z.string().optional().describe('What a supervisor may approve, for an employee'),
});
export type Problem = z.output<typeof problem>;

/**
 * A named no. Pure rules return one. A handler throws it, which rolls its transaction back and
 * reaches the caller whole, in this process or another.
 */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly code: RefusalCode;
  readonly errors: Fault[] | undefined;

  constructor(code: RefusalCode, detail: string, errors?: Fault[]) {
    super(detail);
    this.code = code;
    this.errors = errors;
  }

  static from({ code, detail, errors }: Problem): Refusal {
    return new Refusal(code, detail, errors);
  }

  toProblem(): Problem {
    const [status, title] = REFUSALS[this.code];
    const { code, message: detail, errors } = this;
    return { title, status, code, detail, ...(errors && { errors }) };
  }
}

export function isRefusal(error: unknown, ...codes: RefusalCode[]): error is Refusal {
  return error instanceof Refusal && (codes.length === 0 || codes.includes(error.code));
}

/** An outage says nothing against the request, so the same request may be tried again. */
export function isOutage(error: unknown): boolean {
  return isRefusal(error, 'unavailable', 'outcome_unknown');
}

/** For the edge, where a rule's refusal becomes the command's. */
export function orThrow<Answer>(answer: Answer | Refusal): Answer {
  if (isRefusal(answer)) throw answer;
  return answer;
}
