create table cards (
  id uuid primary key,
  credit_union_id text not null,
  -- The number is kept only encrypted, and found by its keyed hash (PCI DSS requirement 3).
  number_digest uuid not null,
  sealed_number text not null,
  last4 text not null,
  expiry text not null,
  member integer not null,
  suffix smallint not null,
  account_id uuid not null,
  issued_at timestamptz not null,
  unique (number_digest, credit_union_id)
);
create index on cards (member, credit_union_id, suffix);
-- Every replica keeps the cards that it has seen in memory, so a row must never change.
comment on table cards is 'append-only';

-- How card messages find a credit union.
create table routes (
  credit_union_id text primary key,
  routing_numbers text[] not null,
  card_prefixes text[] not null
);
comment on table routes is 'append-only';

-- Rows are only added, so a reader needs only those that it does not have.
create function list_routes(known text[]) returns setof routes
  language sql security definer set search_path from current
  as $$ select * from routes where credit_union_id <> all (known) $$;
