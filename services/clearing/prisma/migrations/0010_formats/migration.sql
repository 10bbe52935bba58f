-- What staff set up before a file comes: the draft format, payroll companies, insurers, post codes.
create table setups (
  credit_union_id text not null,
  kind text not null,
  key text collate "C" not null,
  terms jsonb not null,
  primary key (kind, key, credit_union_id)
);

-- The setup that a file was checked under, so that it reads the same way when it is balanced.
create table readings (
  credit_union_id text not null,
  copy_id uuid not null,
  terms jsonb not null,
  primary key (copy_id, credit_union_id),
  foreign key (credit_union_id, copy_id) references copies on delete cascade
);

create table micr_references (
  credit_union_id text not null,
  micr_account text collate "C" not null,
  member integer not null,
  suffix smallint not null,
  primary key (micr_account, credit_union_id)
);
create index on micr_references (member, credit_union_id);

-- What the processor said of each item of a drafts file.
create table drafts (
  credit_union_id text not null,
  file_id uuid not null,
  position integer not null,
  draft_number bigint,
  amount bigint not null,
  micr_account text not null,
  trace text not null,
  processor_id text not null,
  presented_on date not null,
  -- Of an X9 check: its bundle, and where its records and images lie in the stored copy.
  bundle_date date,
  start_byte integer,
  end_byte integer,
  images jsonb not null,
  primary key (file_id, position, credit_union_id)
);
-- Finds a draft that has been presented before.
create index on items (draft_number, member) where draft_number is not null;

-- An employee's number may be their tax id, so it is found by keyed hash.
create table payroll_deductions (
  credit_union_id text not null,
  id uuid not null,
  company smallint not null,
  employee_digest uuid not null,
  shown_number text not null,
  member integer not null,
  suffix smallint not null,
  splits jsonb not null,
  primary key (id, credit_union_id),
  unique (employee_digest, credit_union_id)
);
create index on payroll_deductions (member, credit_union_id);

-- Keyed hashes of a deposited check's MICR line and of the vendor's reference.
create table deposit_marks (
  credit_union_id text not null,
  mark uuid not null,
  file_id uuid not null,
  position integer not null,
  primary key (mark, file_id, position, credit_union_id)
);

create table direct_posts (
  credit_union_id text not null,
  id uuid not null,
  name text,
  status text not null default 'editing' check (status in ('editing', 'posted', 'cleared')),
  received_at timestamptz not null,
  -- Of its date and its lines as they were imported.
  content_digest uuid not null,
  branch integer not null,
  date date not null,
  post_code integer not null,
  ledger_account text not null,
  allow_negative boolean not null,
  allow_zero boolean not null,
  second_description text,
  warnings jsonb not null,
  file_id uuid check (file_id is null or status = 'posted'),
  primary key (id, credit_union_id)
);
create index on direct_posts (content_digest);

create table direct_post_lines (
  credit_union_id text not null,
  batch_id uuid not null,
  line integer not null,
  base integer,
  type smallint,
  amount bigint check (amount >= 0),
  description text,
  code text,
  plan_code text,
  hold_days integer,
  suspended boolean not null,
  error text,
  primary key (batch_id, line, credit_union_id),
  foreign key (batch_id, credit_union_id) references direct_posts
);
