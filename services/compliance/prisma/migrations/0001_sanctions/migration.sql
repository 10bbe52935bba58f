-- The list belongs to the bureau, so these two tables have rows only under its id.

-- `revised_at` is when the entries last changed. A load that changes nothing repeats it.
create table list_loads (
  credit_union_id text not null,
  id uuid not null,
  loaded_at timestamptz not null,
  revised_at timestamptz not null,
  summary jsonb not null,
  primary key (credit_union_id, id)
);
create index on list_loads (loaded_at, credit_union_id);
comment on table list_loads is 'append-only';

-- The latest of each of OFAC's files, and the date of each entry. They are only ever read whole.
create table list_parts (
  credit_union_id text not null,
  part text not null,
  content json not null,
  primary key (part, credit_union_id)
);

-- Only what differs from the defaults.
create table settings (
  credit_union_id text primary key,
  chosen jsonb not null
);

-- Every name has met the list as it was revised at this time or later, or a scan is on its way.
create table watches (
  credit_union_id text primary key,
  screened_through timestamptz not null
);

create function list_due_for_scan(revised_at timestamptz) returns table (credit_union_id text)
  language sql security definer set search_path from current
  as $$ select credit_union_id from watches where screened_through < revised_at $$;

create table screenings (
  credit_union_id text not null,
  id uuid not null,
  at timestamptz not null,
  business_date date not null,
  purpose text not null,
  name jsonb not null,
  is_member boolean,
  screened_by text not null,
  review text,
  list_id uuid,
  list_loaded_at timestamptz,
  list_revised_at timestamptz,
  status text not null,
  matches jsonb not null,
  primary key (id, credit_union_id)
);
create index on screenings (business_date, credit_union_id, id);
comment on table screenings is 'append-only';

-- How each party's name last fared. `matches` is null when none is waiting for review.
create table stamps (
  credit_union_id text not null,
  party_id uuid not null,
  name text not null,
  scanned_at timestamptz not null,
  list_revised_at timestamptz not null,
  matches jsonb,
  primary key (party_id, credit_union_id)
);
create index on stamps (credit_union_id, party_id) where matches is not null;

create table exemptions (
  credit_union_id text not null,
  party_id uuid not null,
  -- The letters of the first and last name, or of an organization's, as they were reviewed.
  identity text not null,
  exempted_at timestamptz not null,
  covers_through timestamptz not null,
  reviewer text not null,
  reason text not null,
  primary key (party_id, credit_union_id)
);

create table scans (
  credit_union_id text not null,
  id uuid not null,
  trigger text not null,
  started_by text not null,
  started_at timestamptz not null,
  finished_at timestamptz,
  list_id uuid not null,
  list_loaded_at timestamptz not null,
  options jsonb not null,
  -- Where a scan that was cut short goes on from.
  last_party_id uuid,
  scanned integer not null default 0,
  matched integer not null default 0,
  exempt integer not null default 0,
  unreadable integer not null default 0,
  primary key (id, credit_union_id)
);

create table scan_lines (
  credit_union_id text not null,
  scan_id uuid not null,
  party_id uuid not null,
  line jsonb not null,
  primary key (scan_id, party_id, credit_union_id),
  foreign key (scan_id, credit_union_id) references scans
);
comment on table scan_lines is 'append-only';

create table blocks (
  credit_union_id text not null,
  id uuid not null,
  party_id uuid not null,
  name text not null,
  match jsonb not null,
  reason text not null,
  blocked_by text not null,
  blocked_on date not null,
  reported_on date,
  report_reference text,
  released_on date,
  release_authority text,
  primary key (id, credit_union_id)
);
create unique index on blocks (party_id, credit_union_id) where released_on is null;

create table blocked_accounts (
  credit_union_id text not null,
  block_id uuid not null,
  member integer not null,
  suffix smallint not null,
  balance bigint not null,
  primary key (block_id, member, suffix, credit_union_id),
  foreign key (block_id, credit_union_id) references blocks
);
comment on table blocked_accounts is 'append-only';
