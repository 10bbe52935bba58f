create table imports (
  credit_union_id text not null,
  id uuid not null,
  kind text not null,
  name text,
  -- From `loading` on there is no way back: whatever is interrupted is carried through.
  status text not null default 'checking'
    check (status in ('checking', 'refused', 'checked', 'loading', 'stalled', 'loaded')),
  dry_run boolean not null,
  acknowledge_duplicates boolean not null,
  expected_rows integer,
  expected_total bigint,
  size_bytes integer not null,
  -- A keyed hash of what its rows say, in any order and however the file was saved.
  content_digest uuid,
  rows integer not null default 0,
  total bigint not null default 0,
  imported integer not null default 0,
  -- The last rank that has been loaded.
  loaded_through integer,
  warning_count integer not null default 0,
  warnings jsonb not null default '[]',
  problem jsonb,
  actor text not null,
  job_id text not null,
  received_at timestamptz not null,
  finished_at timestamptz,
  primary key (credit_union_id, id)
);
create unique index on imports (content_digest, credit_union_id)
  where status in ('loading', 'stalled', 'loaded');

-- The rows of an import that has not ended. Those of one rank are loaded together.
create table import_rows (
  import_id uuid not null,
  rank integer not null,
  line integer not null,
  credit_union_id text not null,
  sealed_row text not null,
  primary key (import_id, rank, line)
);

create table former_numbers (
  credit_union_id text not null,
  former_number text collate "C" not null,
  -- Without blanks and hyphens, as an ACH entry may have it.
  bare_number text collate "C" not null,
  numbered text not null check (numbered in ('member', 'account')),
  member integer not null,
  suffix smallint check ((suffix is null) = (numbered = 'member')),
  import_id uuid not null,
  primary key (credit_union_id, former_number, numbered)
);
create index on former_numbers (bare_number, credit_union_id);
create index on former_numbers (member, credit_union_id);
comment on table former_numbers is 'append-only';
