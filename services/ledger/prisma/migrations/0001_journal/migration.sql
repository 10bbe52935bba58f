-- Amounts are cents. A leg is positive for a debit and negative for a credit.

create table accounts (
  credit_union_id text not null,
  number text not null check (number ~ '^\d{6}$'),
  title text not null,
  class text not null
    check (class in ('asset', 'liability', 'shares', 'equity', 'income', 'expense')),
  contra boolean not null,
  primary key (credit_union_id, number)
);

create function sums_to_zero(amounts bigint[]) returns boolean language plpgsql immutable as $$
  declare amount bigint; total bigint := 0;
  begin
    foreach amount in array amounts loop total := total + amount; end loop;
    return coalesce(total = 0 and cardinality(amounts) >= 2, false);
  end $$;

-- One row an entry, and one index: the order in which the journal is read.
create table journal (
  position bigint not null,
  at timestamptz not null,
  business_date date not null,
  effective_date date not null,
  id uuid not null,
  reverses uuid,
  branch integer,
  credit_union_id text not null,
  source text not null,
  purpose text not null,
  channel text not null,
  actor text not null,
  description text not null,
  reference text,
  leg_accounts text[] not null,
  leg_amounts bigint[] not null constraint debits_equal_credits check (
    -- Most have two legs, and are spared the call.
    (cardinality(leg_amounts) = 2 and leg_amounts[1] + leg_amounts[2] = 0) is true
    or sums_to_zero(leg_amounts)),
  check (cardinality(leg_accounts) = cardinality(leg_amounts)),
  primary key (credit_union_id, business_date, source, position)
);
comment on table journal is 'append-only';

-- The journal summed, for reports. The proof checks it against the journal.
create table daily_totals (
  credit_union_id text not null,
  business_date date not null,
  account text not null,
  debits bigint not null check (debits >= 0),
  credits bigint not null check (credits >= 0),
  primary key (credit_union_id, business_date, account),
  foreign key (credit_union_id, account) references accounts
) with (fillfactor = 50);

-- Each source's latest entry in the journal, so that an export can fix where it ends.
create table sources (
  credit_union_id text not null,
  source text not null,
  position bigint not null,
  primary key (credit_union_id, source)
) with (fillfactor = 10);
