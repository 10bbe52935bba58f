-- Amounts are cents. Each index leads with the column that it is searched by.

-- Only what differs from the defaults.
create table settings (
  credit_union_id text primary key,
  settings jsonb not null
);

create table products (
  credit_union_id text not null,
  code text not null,
  particulars jsonb not null,
  primary key (credit_union_id, code)
);

create table borrowers (
  member integer not null,
  credit_union_id text not null,
  particulars jsonb not null,
  primary key (member, credit_union_id)
);

create table loans (
  id uuid primary key,
  credit_union_id text not null,
  member integer not null,
  suffix smallint not null,
  product text not null,
  control_account text not null,
  -- These three follow from `state`, and are here to be searched and summed.
  status text not null check (status in ('open', 'charged_off', 'closed', 'purged')),
  principal bigint not null check (principal >= 0),
  next_due_on date,
  -- Its part of the ledger's accrued interest, and the last close that it has been through.
  accrued bigint not null check (accrued >= 0),
  serviced_on date,
  last_step integer not null,
  last_posting integer not null,
  state jsonb not null,
  details jsonb not null,
  file jsonb not null
) with (fillfactor = 70);
create unique index on loans (member, credit_union_id, suffix) where status <> 'purged';
create index on loans (credit_union_id, id);

-- What is too long, and too seldom needed, to be read with every posting.
create table papers (
  loan_id uuid primary key,
  credit_union_id text not null,
  disclosure jsonb,
  collateral jsonb not null,
  original_loan_to_value text
);

-- Each action, with the state that it was last applied to. A recomputation starts from that state
-- and rewrites the later ones. `postings` is the history that never changes.
create table steps (
  loan_id uuid not null,
  sequence integer not null,
  credit_union_id text not null,
  id uuid not null,
  effective_date date not null,
  struck boolean not null,
  action jsonb not null,
  before jsonb not null,
  primary key (loan_id, sequence)
);

create table postings (
  loan_id uuid not null,
  sequence integer not null,
  credit_union_id text not null,
  id uuid not null,
  kind text not null check (kind in ('money', 'late_fee', 'waiver', 'recomputation', 'conversion')),
  code smallint,
  business_date date not null,
  effective_date date not null,
  at timestamptz not null,
  channel text not null,
  teller_number text,
  description text not null,
  reverses uuid,
  amount bigint not null,
  principal bigint not null,
  interest bigint not null,
  late_fee bigint not null,
  escrow bigint not null,
  excess bigint not null,
  recovery bigint not null,
  points bigint not null,
  balance bigint not null,
  -- What it did to the ledger's accrued interest.
  accrued bigint not null,
  -- For money that came through the gate: its event, and what it took from the clearing account.
  deposits_position bigint,
  cleared bigint not null,
  primary key (loan_id, sequence)
);
create index on postings (id);
comment on table postings is 'append-only';

-- Amounts of a year that are in no posting, such as those that an earlier system had counted.
create table year_figures (
  loan_id uuid not null,
  id uuid not null,
  credit_union_id text not null,
  year smallint not null,
  figure text not null,
  amount bigint not null,
  primary key (loan_id, id)
);
comment on table year_figures is 'append-only';

create table month_ends (
  loan_id uuid not null,
  month text not null,
  credit_union_id text not null,
  balance bigint not null,
  payment bigint not null,
  days_delinquent integer not null,
  reported text not null,
  primary key (loan_id, month)
);
comment on table month_ends is 'append-only';

create table batches (
  id uuid not null,
  credit_union_id text not null,
  number integer not null,
  job text not null,
  status text not null check (status in ('trial', 'pending', 'posting', 'posted', 'discarded')),
  date date not null,
  through date not null,
  options jsonb not null,
  made_by text not null,
  made_at timestamptz not null,
  primary key (id, credit_union_id),
  unique (credit_union_id, number)
);
create index on batches (credit_union_id) where status in ('pending', 'posting');

create table batch_lines (
  batch_id uuid not null,
  line integer not null,
  credit_union_id text not null,
  loan_id uuid not null,
  member integer not null,
  suffix smallint not null,
  item text not null,
  posted boolean not null,
  donor text,
  wanted bigint not null,
  moved bigint not null,
  outcome text not null,
  figures jsonb not null,
  primary key (batch_id, line, credit_union_id)
);
