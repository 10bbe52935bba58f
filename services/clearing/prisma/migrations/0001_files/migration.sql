-- The bytes of a file. They are written before anyone knows whether the file is sound, and until
-- it is accepted they have an expiry.
create table copies (
  credit_union_id text not null,
  id uuid not null,
  expires_at timestamptz,
  primary key (credit_union_id, id)
);
create index on copies (expires_at) where expires_at is not null;

-- The service can neither change nor delete a chunk. Chunks go only with their copy, and a copy
-- that a file refers to cannot go.
create table copy_chunks (
  credit_union_id text not null,
  copy_id uuid not null,
  index integer not null,
  sealed bytea not null,
  primary key (credit_union_id, copy_id, index),
  foreign key (credit_union_id, copy_id) references copies on delete cascade
);
-- Ciphertext does not compress.
alter table copy_chunks alter sealed set storage external;
comment on table copy_chunks is 'append-only';

create function discard_expired_copies() returns void
  language sql security definer set search_path from current
  as $$
    delete from copies
    where ctid = any (array(select ctid from copies where expires_at < now() limit 10))
  $$;

create table files (
  credit_union_id text not null,
  id uuid not null,
  kind text not null,
  name text,
  status text not null check (status in ('uploaded', 'balanced', 'posted', 'removed', 'reversed')),
  -- It bars its duplicates: it has been neither removed nor wholly undone.
  standing boolean not null default true,
  -- Its items are complete, and agree with its control totals. Until then they count for nothing.
  itemized boolean not null default false,
  -- Its waiting and held items are withdrawn: all at once, however many there are.
  withdrawn boolean not null default false,
  -- Its items whose stored outcome is `waiting`. It spares `items` an index that every post alters.
  waiting integer not null default 0 check (waiting >= 0),
  held integer not null default 0 check (held >= 0),
  -- The positions of those that are on their way to `deposits`, and so may have posted.
  sent integer[] not null default '{}',
  received_at timestamptz not null,
  size_bytes integer not null,
  sha256 text not null,
  sender_key text,
  content_hash text not null,
  item_count integer not null,
  debit bigint not null,
  credit bigint not null,
  warnings jsonb not null,
  options jsonb not null,
  terms jsonb not null,
  primary key (credit_union_id, id),
  foreign key (credit_union_id, id) references copies,
  check (status = 'removed' and withdrawn or itemized = (status <> 'uploaded'))
);
create unique index on files (credit_union_id, kind, sender_key) where standing;
create unique index on files (credit_union_id, kind, content_hash) where standing;

create table file_steps (
  credit_union_id text not null,
  file_id uuid not null,
  sequence bigint generated always as identity,
  step text not null,
  actor text not null,
  reason text,
  at timestamptz not null default now(),
  primary key (credit_union_id, file_id, sequence),
  foreign key (credit_union_id, file_id) references files
);
comment on table file_steps is 'append-only';

-- Posting changes every row of a page at once, so half of each page is left for the new versions.
create table items (
  credit_union_id text not null,
  file_id uuid not null,
  position integer not null,
  direction text not null check (direction in ('credit', 'debit')),
  amount bigint not null check (amount >= 0),
  settlement_date date not null,
  member integer,
  suffix smallint,
  description text not null,
  reference text not null,
  originator_id text,
  draft_number bigint,
  return_code text,
  represented boolean,
  terms jsonb,
  outcome text not null check (outcome in (
    'waiting', 'held', 'posted', 'suspended', 'returned', 'reversed', 'noted', 'other_institution')),
  reason text,
  run integer,
  business_date date,
  shortfall bigint,
  -- The entries that it has brought about, beside its own.
  parts uuid[],
  primary key (file_id, position, credit_union_id),
  check ((business_date is not null) = (outcome in ('posted', 'suspended', 'returned', 'reversed')))
) with (fillfactor = 50);

create table settings (
  credit_union_id text primary key,
  changes jsonb not null
);

-- The last number given to a run, a report or a return set.
create table counters (
  credit_union_id text not null,
  name text not null,
  last integer not null,
  primary key (credit_union_id, name)
);

-- At most one is open to more items. If it is cut short, whatever posts next takes it up.
create table runs (
  credit_union_id text not null,
  number integer not null,
  id uuid not null,
  business_date date not null,
  actor text not null,
  started_at timestamptz not null default now(),
  open boolean not null default true,
  -- Once its return sets and reports have been made too.
  finished_at timestamptz,
  primary key (number, credit_union_id)
);
create unique index on runs (credit_union_id) where open;
create index on runs (number) where finished_at is null;

create table run_totals (
  credit_union_id text not null,
  run integer not null,
  file_id uuid not null,
  outcome text not null,
  item_count integer not null,
  debit bigint not null,
  credit bigint not null,
  primary key (run, file_id, outcome, credit_union_id)
);

-- It is `gathering`, and hidden, until its run has posted everything.
create table return_sets (
  credit_union_id text not null,
  id uuid not null,
  number integer not null,
  kind text not null,
  run integer,
  status text not null check (status in ('gathering', 'open', 'finalizing', 'finalized')),
  business_date date not null,
  finalized_on date,
  finalized_at timestamptz,
  finalized_by text,
  primary key (id, credit_union_id)
);
create unique index on return_sets (run, kind, credit_union_id);
create unique index on return_sets (number, credit_union_id);

-- An item that lacked funds or was rejected. One that cannot be returned belongs to no set.
create table exceptions (
  credit_union_id text not null,
  id uuid not null,
  file_id uuid not null,
  position integer not null,
  run integer,
  return_set_id uuid,
  business_date date not null,
  -- The member and suffix as one number, by which reports are ordered, or -1.
  account bigint not null,
  rejected boolean not null,
  reason text not null,
  uncovered text,
  -- The fees in force when it posted: the one for its reason, and the one for courtesy pay.
  usual_fee bigint not null,
  courtesy_fee bigint,
  decision text not null check (decision in ('return', 'pay', 'pay_and_charge', 'courtesy_pay')),
  fee bigint not null check (fee >= 0),
  pay_to bigint,
  return_code text,
  remark text,
  settled boolean not null default false,
  return_id uuid,
  fee_id uuid,
  primary key (id, credit_union_id)
);
create index on exceptions (run, account, id);
create index on exceptions (return_set_id, account, id);
create index on exceptions (file_id, position);
create index on exceptions (account, business_date) where fee > 0;

-- A correction that is on its way to `deposits`, and so may have moved money.
create table unrecorded_corrections (
  credit_union_id text not null,
  id uuid not null,
  file_id uuid not null,
  kind text not null,
  note jsonb not null,
  settlement_ids uuid[] not null,
  context jsonb not null,
  primary key (credit_union_id, id)
);

create table reports (
  credit_union_id text not null,
  id uuid not null,
  number integer not null,
  kind text not null,
  title text not null,
  business_date date not null,
  made_at timestamptz not null default now(),
  file_id uuid,
  run integer,
  copy_id uuid not null,
  size_bytes integer not null,
  primary key (id, credit_union_id),
  foreign key (credit_union_id, copy_id) references copies on delete cascade
);
create unique index on reports (number, credit_union_id);
create index on reports (copy_id);

create table outgoing_files (
  credit_union_id text not null,
  id uuid not null,
  kind text not null,
  name text not null,
  return_set_id uuid,
  copy_id uuid not null,
  size_bytes integer not null,
  sha256 text not null,
  made_at timestamptz not null default now(),
  delivered_at timestamptz,
  primary key (id, credit_union_id),
  foreign key (credit_union_id, copy_id) references copies
);
create index on outgoing_files (copy_id);
create index on outgoing_files (return_set_id);
create index on outgoing_files (made_at) where delivered_at is null;
