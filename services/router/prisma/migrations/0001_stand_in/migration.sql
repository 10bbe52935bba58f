create table stand_in_settings (
  credit_union_id text primary key,
  enabled boolean not null,
  limit_per_card bigint not null check (limit_per_card > 0),
  version integer not null default 1
);

-- For the sweep that keeps each credit union's settings in Redis.
create function list_stand_in_settings() returns setof stand_in_settings
  language sql security definer set search_path from current
  as $$ select * from stand_in_settings $$;

-- Written when the database is back, from the advices that waited in Kafka.
create table stand_in_approvals (
  credit_union_id text not null,
  id uuid not null,
  request_key uuid not null,
  fingerprint uuid not null,
  authorization_id uuid not null,
  card_id uuid not null,
  member integer not null,
  suffix smallint not null,
  amount bigint not null,
  approved_at timestamptz not null,
  primary key (credit_union_id, id),
  unique (request_key, fingerprint, credit_union_id)
);
comment on table stand_in_approvals is 'append-only';
