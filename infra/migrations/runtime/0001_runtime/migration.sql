-- What the runtime keeps in every service's schema.

-- Taking the next positions locks this row until the commit. So positions have no gaps and follow
-- commit order, and a reader cannot pass an event that commits late.
create table outbox_heads (
  credit_union_id text primary key,
  position bigint not null
) with (fillfactor = 10);

create table outbox (
  credit_union_id text not null,
  position bigint not null,
  type text not null,
  version smallint not null,
  occurred_at timestamptz not null,
  traceparent text,
  data json not null,
  primary key (credit_union_id, position)
);
comment on table outbox is 'append-only';

-- How far each consumer has read each source. It moves in the transaction that applies the events.
create table inbox (
  credit_union_id text not null,
  consumer text not null,
  source text not null,
  position bigint not null,
  primary key (credit_union_id, consumer, source)
) with (fillfactor = 10);

create table parked (
  credit_union_id text not null,
  consumer text not null,
  source text not null,
  position bigint not null,
  type text not null,
  reason text not null,
  parked_at timestamptz not null default now(),
  primary key (credit_union_id, consumer, source, position)
);

-- The first answer to each idempotency key.
create table answers (
  key uuid not null,
  credit_union_id text not null,
  fingerprint uuid not null,
  answer text not null,
  answered_at timestamptz not null default now(),
  primary key (key, credit_union_id)
);
create index on answers using brin (answered_at);
comment on column answers.answer is 'sealed';

-- The audit trail of this service's records, a row for each field that changed.
create table changes (
  credit_union_id text not null,
  id uuid not null,
  at timestamptz not null default now(),
  record text not null,
  record_id text not null,
  member integer,
  suffix smallint,
  field text not null,
  old_value text,
  new_value text,
  actor text not null,
  teller_number text,
  approver text,
  reason text,
  note text,
  primary key (credit_union_id, id)
);
create index on changes (member, credit_union_id, id) where member is not null;
create index on changes (record_id, credit_union_id, id);
comment on table changes is 'append-only';

create table jobs (
  id uuid not null,
  credit_union_id text not null,
  command text not null,
  input json not null,
  context json not null,
  status text not null default 'queued'
    check (status in ('queued', 'running', 'succeeded', 'failed')),
  progress json,
  result json,
  problem json,
  lease uuid,
  leased_until timestamptz,
  queued_at timestamptz not null default clock_timestamp(),
  finished_at timestamptz,
  primary key (id, credit_union_id)
);
create index on jobs (credit_union_id, queued_at) where finished_at is null;

-- Sweeps look across credit unions, which the service's own role cannot. These functions are the
-- only way through, and give out no more than ids and positions.

create function list_heads() returns table (credit_union_id text, "position" bigint)
  language sql security definer set search_path from current
  as $$ select credit_union_id, position from outbox_heads $$;

create function list_inbox(of_consumer text, of_source text)
  returns table (credit_union_id text, "position" bigint)
  language sql security definer set search_path from current
  as $$
    select credit_union_id, position from inbox where consumer = of_consumer and source = of_source
  $$;

create function count_parked() returns table (credit_union_id text, parked integer)
  language sql security definer set search_path from current
  as $$ select credit_union_id, count(*)::integer from parked group by credit_union_id $$;

create function list_waiting_jobs() returns table (credit_union_id text)
  language sql security definer set search_path from current
  as $$
    select credit_union_id from jobs where finished_at is null
    group by credit_union_id having coalesce(max(leased_until) < now(), true)
  $$;

-- Keys are promised for 45 days.
create function forget_old_answers() returns table (forgotten integer)
  language sql security definer set search_path from current
  as $$
    with gone as (
      delete from answers where ctid = any (array(
        select ctid from answers where answered_at < now() - interval '60 days' limit 5000))
      returning 1)
    select count(*)::integer from gone
  $$;

create function list_missing_migrations(known text[]) returns table (name text)
  language sql security definer set search_path from current
  as $$ select unnest(known) except select name from migrations $$;
