-- Parallel to the other legs, and null when no leg has one.
alter table entries add leg_tills text[], add leg_draft_numbers bigint[];

-- The day's work at the counter. No card or file entry is in it.
create index on entries (business_date)
  where channel = 'staff' and (teller_number is not null or purpose = 'visit'
    or leg_ledger_accounts && '{732000,739100,801500}');

-- Drawers and vaults that have been used.
create table tills (
  credit_union_id text not null,
  till text not null,
  primary key (credit_union_id, till)
);

-- A till's cash, for each business date on which it was used. The latest row is the till today.
create table till_days (
  till text not null,
  credit_union_id text not null,
  business_date date not null,
  opening bigint not null,
  received bigint not null,
  paid bigint not null,
  reversed bigint not null,
  moved_in bigint not null,
  moved_out bigint not null,
  over_or_short bigint not null,
  balanced boolean not null,
  primary key (till, credit_union_id, business_date),
  constraint cash_is_not_negative
    check (opening + received - paid + reversed + moved_in - moved_out + over_or_short >= 0)
);

create table cash_moves (
  credit_union_id text not null,
  id uuid not null,
  status text not null check (status in ('requested', 'confirmed', 'cancelled')),
  source text not null,
  destination text not null,
  amount bigint not null check (amount > 0),
  note text,
  awaiting text,
  requested_by text not null,
  requested_at timestamptz not null,
  settled_by text,
  business_date date,
  primary key (credit_union_id, id),
  constraint takes_two check (status <> 'confirmed' or settled_by <> requested_by)
);

create table balancings (
  credit_union_id text not null,
  business_date date not null,
  id uuid not null,
  till text not null,
  at timestamptz not null,
  counted_by text not null,
  approver text,
  count jsonb not null,
  expected bigint not null,
  counted bigint not null,
  over_or_short bigint not null,
  code smallint,
  transaction_id uuid,
  primary key (credit_union_id, business_date, id)
);
comment on table balancings is 'append-only';

-- What an entry's legs do not say about a transaction at the counter.
create table slips (
  entry_id uuid not null,
  credit_union_id text not null,
  member integer,
  sealed_conductor text,
  particulars jsonb not null,
  primary key (entry_id, credit_union_id)
);
create index on slips (member, entry_id) where member is not null;
comment on table slips is 'append-only';

-- Those that staff made. The key lets each entry be reversed once.
create table reversals (
  entry_id uuid not null,
  credit_union_id text not null,
  reversal_id uuid not null,
  replacement_id uuid,
  reason text not null,
  primary key (entry_id, credit_union_id)
);
create index on reversals (replacement_id) where replacement_id is not null;
comment on table reversals is 'append-only';

create table miscellaneous_codes (
  credit_union_id text not null,
  code smallint not null,
  name text not null,
  direction text not null check (direction in ('receipt', 'payment')),
  ledger_account text not null,
  instrument boolean not null,
  primary key (credit_union_id, code)
);
