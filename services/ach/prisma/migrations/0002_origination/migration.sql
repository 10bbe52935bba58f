-- Only what differs from the defaults.
create table origination_settings (
  credit_union_id text primary key,
  chosen jsonb not null
);

create table companies (
  credit_union_id text not null,
  id uuid not null,
  member integer not null,
  terms jsonb not null,
  primary key (id, credit_union_id)
);

create table templates (
  credit_union_id text not null,
  id uuid not null,
  company uuid not null,
  name_key text not null,
  summary jsonb not null,
  -- The member of staff who keyed the last edit for the company's user, if one did.
  keyed_by text,
  sealed_recipients text not null,
  primary key (id, credit_union_id),
  unique (company, name_key, credit_union_id),
  foreign key (company, credit_union_id) references companies
);

-- The columns before `summary` repeat what is searched in it.
create table payments (
  credit_union_id text not null,
  id uuid not null,
  company uuid not null,
  status text not null,
  date date not null,
  release_at timestamptz not null,
  -- Set while it is the next payment of a series, so that a template has only one.
  series_of uuid,
  initiated_by text not null,
  limit_kind text,
  exposure bigint not null,
  summary jsonb not null,
  keyed_by text,
  screening jsonb,
  -- Of a pass-through file's entries.
  digest text,
  sealed_entries text not null,
  -- The bytes to send: a pass-through file's from the start, and any other's once it is approved.
  sealed_file text,
  unsent_as text,
  primary key (id, credit_union_id),
  foreign key (company, credit_union_id) references companies
);
create index on payments (company, date, credit_union_id);
create index on payments (status, credit_union_id, id);
create index on payments (release_at) where status in ('scheduled', 'prefunding');
create index on payments (credit_union_id) where unsent_as is not null;
create unique index on payments (series_of, credit_union_id) where series_of is not null;

create table sent_entries (
  credit_union_id text not null,
  payment uuid not null,
  position integer not null,
  trace_number text not null,
  direction text not null,
  returned text,
  changed text,
  reversed_by uuid,
  primary key (payment, position, credit_union_id),
  foreign key (payment, credit_union_id) references payments
);
create index on sent_entries (trace_number, credit_union_id);

-- What receiving institutions have told a company to send in place of an account that it used.
create table corrections (
  credit_union_id text not null,
  id uuid not null,
  company uuid not null,
  sealed_correction text not null,
  primary key (company, id, credit_union_id)
);

-- Money that a payment must move. Its id is its key at the gate, so it moves once.
create table movements (
  credit_union_id text not null,
  id uuid not null,
  payment uuid not null,
  purpose text not null,
  due_on date not null,
  -- Both are null for money that was prefunded, which comes from that ledger account.
  member integer,
  suffix smallint,
  direction text not null,
  amount bigint not null check (amount > 0),
  description text not null,
  reference text,
  file_id uuid,
  file_position integer,
  try_at timestamptz not null default now(),
  transaction_id uuid,
  suspended text,
  primary key (id, credit_union_id),
  foreign key (payment, credit_union_id) references payments
);
create index on movements (payment, credit_union_id);
create index on movements (due_on, credit_union_id) where transaction_id is null;

create function list_origination_due() returns table (credit_union_id text)
  language sql security definer set search_path from current
  as $$
    select credit_union_id from payments where status = 'scheduled' and release_at <= now()
    union select credit_union_id from payments where status = 'prefunding'
    union select credit_union_id from payments where unsent_as is not null
    union select credit_union_id from movements where transaction_id is null and try_at <= now()
  $$;
