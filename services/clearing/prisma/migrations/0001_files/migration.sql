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
  status text not null check (status in ('uploaded', 'balanced', 'posted', 'removed')),
  -- Its items are complete, and agree with its control totals. Until then they count for nothing.
  itemized boolean not null default false,
  -- Its waiting items are withdrawn: all at once, however many there are.
  withdrawn boolean not null default false,
  -- Its items whose stored outcome is `waiting`. It spares `items` an index that every post alters.
  waiting integer not null default 0 check (waiting >= 0),
  received_at timestamptz not null,
  size_bytes integer not null,
  sha256 text not null,
  sender_key text not null,
  content_hash text not null,
  item_count integer not null,
  debit bigint not null,
  credit bigint not null,
  warnings jsonb not null,
  primary key (credit_union_id, id),
  foreign key (credit_union_id, id) references copies,
  check (status = 'removed' and withdrawn or itemized = (status <> 'uploaded'))
);
create unique index on files (credit_union_id, kind, sender_key) where status <> 'removed';
create unique index on files (credit_union_id, kind, content_hash) where status <> 'removed';

create table file_steps (
  credit_union_id text not null,
  file_id uuid not null,
  sequence bigint generated always as identity,
  step text not null,
  actor text not null,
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
  id uuid not null,
  direction text not null check (direction in ('credit', 'debit')),
  amount bigint not null check (amount >= 0),
  settlement_date date not null,
  member integer,
  suffix smallint,
  description text not null,
  reference text not null,
  originator_id text,
  outcome text not null
    check (outcome in ('waiting', 'posted', 'suspended', 'noted', 'other_institution')),
  reason text,
  -- Set before the item goes to `deposits`. One that is sent and still waiting may have posted.
  sent boolean not null default false,
  business_date date,
  shortfall bigint,
  primary key (file_id, position, credit_union_id),
  check ((business_date is not null) = (outcome in ('posted', 'suspended')))
) with (fillfactor = 50);
