create table credit_unions (
  credit_union_id text collate "C" primary key,
  name text not null,
  routing_numbers text[] not null,
  card_prefixes text[] not null,
  time_zone text not null,
  sandbox boolean not null,
  created_at timestamptz not null default now()
);

-- These two are the bureau's own, on its home server: ids and prefixes are unique over all servers.
create table registrations (
  credit_union_id text not null check (credit_union_id = '_bureau'),
  id text primary key
);

create table card_prefixes (
  credit_union_id text not null check (credit_union_id = '_bureau'),
  prefix text primary key,
  holder text not null references registrations
);

create table api_clients (
  credit_union_id text not null references credit_unions,
  id uuid not null,
  name text not null,
  role text not null,
  token_digest text not null unique,
  created_at timestamptz not null,
  revoked_at timestamptz,
  primary key (credit_union_id, id)
);

-- The bureau's own directory.
create function list_credit_unions(after text, at_most integer) returns setof credit_unions
  language sql security definer set search_path from current
  as $$
    select * from credit_unions where credit_union_id > after order by credit_union_id limit at_most
  $$;
