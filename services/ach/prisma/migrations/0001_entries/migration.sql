create table settings (
  credit_union_id text not null primary key,
  chosen jsonb not null
);

create table originators (
  credit_union_id text not null,
  company_id text not null,
  name text collate "C" not null default 'Unknown',
  payroll boolean not null default false,
  last_settled_on date,
  primary key (company_id, credit_union_id)
);
create index on originators (upper(name), company_id);

create table cross_references (
  credit_union_id text not null,
  id uuid not null,
  company_id text not null,
  -- Some payrolls send a Social Security number for the account.
  sealed_ach_id text not null,
  ach_id_digest uuid not null,
  member integer not null,
  residual_member integer not null,
  residual_suffix smallint not null,
  splits jsonb not null,
  primary key (id, credit_union_id),
  unique (ach_id_digest, company_id, credit_union_id)
);
create index on cross_references (company_id, id);
create index on cross_references (member, id);

-- A file that has been balanced. What became of each entry is the item at its place in `clearing`.
create table files (
  credit_union_id text not null,
  id uuid not null,
  -- False once it has been removed or reversed.
  standing boolean not null default true,
  loan_splits boolean not null,
  settlements jsonb not null default '[]',
  primary key (id, credit_union_id)
);

-- Entries as they were sent, some hundreds to a row: any field of one may hold a tax id, and
-- sealing each by itself would cost more than posting it.
create table entry_chunks (
  credit_union_id text not null,
  file_id uuid not null,
  first_position integer not null,
  company_ids text[] not null,
  last_settlement_date date not null,
  sealed_entries bytea not null,
  -- Credits from payrolls, until they have been announced.
  payroll jsonb,
  primary key (file_id, first_position, credit_union_id)
);
alter table entry_chunks alter sealed_entries set storage external;
create index on entry_chunks (last_settlement_date);

create table company_totals (
  credit_union_id text not null,
  business_date date not null,
  file_id uuid not null,
  company_id text not null,
  company_name text not null,
  count integer not null,
  debit bigint not null,
  credit bigint not null,
  referenced integer not null,
  split bigint not null,
  primary key (business_date, company_id, file_id, credit_union_id)
);
create index on company_totals (file_id);

-- Federal benefits, which the Treasury may reclaim when it learns of a death.
create table benefits (
  credit_union_id text not null,
  file_id uuid not null,
  position integer not null,
  member integer not null,
  name text not null,
  amount bigint not null,
  settlement_date date not null,
  primary key (file_id, position, credit_union_id)
);
create index on benefits (member, settlement_date);

create table deaths (
  credit_union_id text not null,
  file_id uuid not null,
  position integer not null,
  member integer not null,
  name text not null,
  died_on date,
  primary key (file_id, position, credit_union_id)
);
create index on deaths (member);

create table held_entries (
  credit_union_id text not null,
  id uuid not null,
  file_id uuid not null,
  position integer not null,
  ground text not null,
  status text not null default 'held',
  decision text not null default 'hold',
  note text,
  decided_by text,
  direction text not null,
  amount bigint not null,
  settlement_date date not null,
  member integer,
  suffix smallint,
  possible_hit boolean not null,
  sealed_parties text not null,
  primary key (id, credit_union_id),
  unique (file_id, position, credit_union_id)
);
create index on held_entries (status, id);

create table follow_ups (
  credit_union_id text not null,
  id uuid not null,
  file_id uuid not null,
  position integer not null,
  kind text not null,
  status text not null default 'open',
  note text,
  answer_by date,
  member integer,
  suffix smallint,
  -- Of a change that is offered: the company and the number, so that it is offered once.
  subject uuid,
  -- True until the file has been posted, and whoever else must know has been told.
  unannounced boolean not null,
  primary key (id, credit_union_id),
  unique (file_id, position, kind, credit_union_id),
  unique (subject, credit_union_id)
);
create index on follow_ups (status, id);

create table outgoing_entries (
  credit_union_id text not null,
  id uuid not null,
  file_id uuid not null,
  position integer not null,
  kind text not null,
  -- An entry may have one answer that sends it back, and one that only corrects it.
  sends_back boolean not null,
  code text not null,
  -- `requested` until `clearing` has undone the entry, then `pending`, then `sent`.
  status text not null,
  return_set_id uuid,
  original_trace text not null,
  company_id text not null,
  retry boolean not null,
  member integer,
  suffix smallint,
  amount bigint not null,
  settlement_date date not null,
  send_by date,
  statement_signed_on date,
  sealed_particulars text not null,
  dispatch_id uuid,
  trace_number text,
  primary key (id, credit_union_id),
  unique (file_id, position, sends_back, credit_union_id)
);
create index on outgoing_entries (status, id);
create index on outgoing_entries (dispatch_id);
create index on outgoing_entries (trace_number);
create index on outgoing_entries (member, settlement_date);

-- An outgoing file. Its entries and header are fixed first, so that it can be written again.
create table dispatches (
  credit_union_id text not null,
  id uuid not null,
  return_set_id uuid,
  sent_on date not null,
  header jsonb not null,
  name text not null,
  -- Null until `clearing` has it.
  url text,
  primary key (id, credit_union_id)
);
create index on dispatches (id) where url is null;

create table numbering (
  credit_union_id text not null primary key,
  traces bigint not null default 0,
  file_date date,
  file_count integer not null default 0,
  file_minute integer not null default 0
);

-- The rest are the bureau's own.
create table divided_files (
  credit_union_id text not null,
  id uuid not null,
  name text,
  received_at timestamptz not null,
  -- These are null until the whole file has been read and found sound.
  sender_key text,
  content_hash text,
  item_count integer,
  debit bigint,
  credit bigint,
  primary key (id, credit_union_id)
);
create index on divided_files (sender_key);
create index on divided_files (content_hash);

create table parts (
  credit_union_id text not null,
  id uuid not null,
  divided_file_id uuid not null,
  routing_numbers text[] not null,
  recipient text,
  file_id uuid,
  held_because text,
  refusals integer not null default 0,
  item_count integer not null,
  debit bigint not null,
  credit bigint not null,
  primary key (id, credit_union_id)
);
create index on parts (divided_file_id);

-- The text of a part, until its credit union has it.
create table part_pieces (
  credit_union_id text not null,
  part_id uuid not null,
  index integer not null,
  divided_file_id uuid not null,
  sealed_text text not null,
  primary key (part_id, index, credit_union_id)
);
create index on part_pieces (divided_file_id);
