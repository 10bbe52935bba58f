-- Amounts are cents. Where a table of the posting path has several indexes, each leads with the
-- column that it is searched by, so that no plan can settle for the credit union alone.

-- Read under a lock that every posting transaction shares.
create table business_days (
  credit_union_id text primary key,
  date date not null,
  posting_date date not null check (posting_date >= date),
  mode text not null check (mode in ('online', 'after_hours', 'replaying')),
  time_zone text not null,
  sandbox boolean not null,
  settings json not null default '{}',
  version integer not null default 1,
  check (posting_date = date or mode = 'after_hours')
);

create table products (
  credit_union_id text not null,
  code text not null,
  name text not null,
  kind text not null,
  plan text,
  suffixes integer[] not null,
  offered boolean not null,
  control_account text not null,
  primary key (credit_union_id, code)
);

-- The row that the gate locks. Its version rises with every change to what it guards.
create table memberships (
  credit_union_id text not null,
  member integer not null,
  version bigint not null default 1,
  -- Like an account's terms, these hold only what differs from the defaults. `members` owns the
  -- terms, and sends them as events.
  terms jsonb not null default '{}',
  choices jsonb not null default '{}',
  -- Copies of the member's loans, fed by the events of `loans`, and the money sent to them since.
  lending jsonb not null default '{}',
  -- The other members whose shares cover this one's overdrafts, and are locked with it.
  linked integer[] not null default '{}',
  primary key (credit_union_id, member)
) with (fillfactor = 70);

create table accounts (
  id uuid primary key,
  credit_union_id text not null,
  member integer not null,
  suffix smallint not null check (suffix between 0 and 99),
  product text not null,
  status text not null default 'open' check (status in ('open', 'closed', 'purged')),
  opened_on date not null,
  closed_on date,
  terms jsonb not null default '{}',
  activity jsonb not null,
  booked bigint not null default 0,
  -- The net of its lines in the after-hours journal.
  pending bigint not null default 0,
  last_posting integer not null default 0,
  foreign key (credit_union_id, member) references memberships,
  foreign key (credit_union_id, product) references products
) with (fillfactor = 70);
create unique index on accounts (member, credit_union_id, suffix) where status <> 'purged';

create table holds (
  id uuid not null,
  credit_union_id text not null,
  account_id uuid not null,
  kind text not null,
  amount bigint not null check (amount > 0),
  description text not null,
  placed_at timestamptz not null,
  placed_on date,
  expires_at timestamptz,
  ended_at timestamptz,
  primary key (id, credit_union_id)
);
create index on holds (account_id) where ended_at is null;

create table stops (
  id uuid not null,
  credit_union_id text not null,
  account_id uuid not null,
  particulars jsonb not null,
  ended_on date,
  primary key (id, credit_union_id)
);
create index on stops (account_id) where ended_on is null;

-- What the close did to an account, or why it could not.
create table close_lines (
  credit_union_id text not null,
  date date not null,
  id uuid not null,
  step text not null,
  member integer not null,
  suffix smallint not null,
  amount bigint not null,
  outcome text not null,
  primary key (credit_union_id, date, id)
);
comment on table close_lines is 'append-only';

create function sums_to_zero(amounts bigint[]) returns boolean language plpgsql immutable as $$
  declare amount bigint; total bigint := 0;
  begin
    foreach amount in array amounts loop total := total + amount; end loop;
    return coalesce(total = 0 and cardinality(amounts) >= 2, false);
  end $$;

-- Written when the gate decides, whether it is booked then or later. Its legs are parallel arrays,
-- so that the database can refuse one that does not balance.
create table entries (
  credit_union_id text not null,
  id uuid not null,
  business_date date not null,
  effective_date date not null,
  at timestamptz not null,
  purpose text not null,
  channel text not null,
  actor text not null,
  description text not null,
  reference text,
  reverses uuid,
  part_of uuid,
  teller_number text,
  branch integer,
  approver text,
  file_id uuid,
  batch integer,
  leg_amounts bigint[] not null constraint debits_equal_credits check (
    -- Most have two legs, and are spared the call.
    (cardinality(leg_amounts) = 2 and leg_amounts[1] + leg_amounts[2] = 0) is true
    or sums_to_zero(leg_amounts)),
  leg_ledger_accounts text[] not null,
  leg_account_ids uuid[] not null,
  leg_codes smallint[] not null,
  -- Null when no leg is in a loan.
  leg_loans jsonb,
  primary key (credit_union_id, id)
);
comment on table entries is 'append-only';

-- An account's booked history. The last posting of a date gives that date's closing balance.
create table postings (
  account_id uuid not null,
  sequence integer not null,
  credit_union_id text not null,
  entry_id uuid not null,
  business_date date not null,
  amount bigint not null,
  balance bigint not null,
  -- The member's branch as it then was. The entry has the branch where it took place.
  home_branch smallint not null,
  primary key (account_id, sequence)
);
comment on table postings is 'append-only';

-- Entries that wait to be booked: a line for each account, or one with none.
create sequence journal_sequence;
create table journal (
  credit_union_id text not null,
  sequence bigint not null,
  line smallint not null,
  entry_id uuid not null,
  business_date date not null,
  member integer,
  account_id uuid,
  amount bigint not null,
  primary key (credit_union_id, sequence, line)
);
create index on journal (account_id, sequence);

-- Every financial card message. An `awaited` row was named by a reversal or a completion, and has
-- not itself arrived.
create table authorizations (
  id uuid not null,
  credit_union_id text not null,
  state text not null check (state in ('awaited', 'declined', 'held', 'posted')),
  card_id uuid,
  account_id uuid,
  direction text not null,
  purpose text not null,
  description text not null,
  amount bigint not null,
  standing bigint not null check (standing between 0 and amount),
  approval_code text,
  retrieval_key uuid,
  entry_id uuid,
  code smallint,
  fee bigint not null,
  completion_id uuid,
  at timestamptz not null,
  primary key (id, credit_union_id)
);
create index on authorizations (retrieval_key, at) where retrieval_key is not null;
create index on authorizations (card_id, approval_code, at) where state = 'held';

-- For metrics, which look across credit unions.
create function list_days() returns table (credit_union_id text, mode text, depth integer)
  language sql security definer set search_path from current
  as $$
    select credit_union_id, mode,
      (select count(*)::integer from journal j where j.credit_union_id = d.credit_union_id)
    from business_days d
  $$;
