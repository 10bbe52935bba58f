-- Each received entry as it was sent. What became of it is the item at the same place in `clearing`.
create table entries (
  credit_union_id text not null,
  file_id uuid not null,
  position integer not null,
  line integer not null,
  entry_class text not null,
  transaction_code text not null,
  trace_number text not null,
  routing_number text not null,
  company_name text not null,
  company_id text not null,
  company_discretionary_data text not null,
  entry_description text not null,
  effective_date date,
  -- The account, name, identification and addenda, any of which may hold a tax id.
  sealed_receiver text not null,
  primary key (file_id, position, credit_union_id)
);
comment on table entries is 'append-only';
