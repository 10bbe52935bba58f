create table branches (
  credit_union_id text not null references credit_unions,
  number integer not null,
  id uuid not null,
  name text not null,
  primary key (credit_union_id, number)
);

create table roles (
  credit_union_id text not null references credit_unions,
  code text collate "C" not null,
  id uuid not null,
  name text not null,
  permissions text[] not null,
  approves text[] not null,
  primary key (credit_union_id, code)
);

-- Nobody is deleted, so a teller number in any history means one person.
create table employees (
  credit_union_id text not null,
  teller_number text not null,
  id uuid not null,
  name text not null,
  branch integer not null,
  role text collate "C" not null,
  limits jsonb not null,
  restricted_members jsonb not null,
  terminated boolean not null,
  enrolment_digest text,
  enrolment_expires_at timestamptz,
  password_hash text,
  password_expires_at timestamptz,
  sealed_totp_secret text,
  -- The time step of the last code that was accepted. Only a later one will be.
  last_code_step integer,
  last_signed_in_at timestamptz,
  primary key (credit_union_id, teller_number),
  foreign key (credit_union_id, branch) references branches,
  foreign key (credit_union_id, role) references roles
);

-- Kept for any teller number that is tried, so that an unknown one costs the same work.
create table failed_attempts (
  credit_union_id text not null,
  teller_number text not null,
  passwords integer not null,
  codes integer not null,
  primary key (credit_union_id, teller_number)
);

create table sessions (
  credit_union_id text not null,
  id uuid not null,
  teller_number text not null,
  token_digest text not null unique,
  started_at timestamptz not null,
  last_seen_at timestamptz not null,
  recent_members integer[] not null default '{}',
  primary key (credit_union_id, id),
  foreign key (credit_union_id, teller_number) references employees
);

create table overrides (
  credit_union_id text not null,
  id uuid not null,
  requester text not null,
  request text not null,
  members integer[] not null,
  amount bigint,
  grounds text[] not null,
  why text not null,
  fingerprint uuid not null,
  refused_key uuid,
  requested_at timestamptz not null,
  approver text check (approver <> requester),
  reason text,
  approved_at timestamptz,
  used_key uuid,
  used_at timestamptz check (used_at is null or approver is not null),
  primary key (credit_union_id, id),
  foreign key (credit_union_id, requester) references employees,
  foreign key (credit_union_id, approver) references employees
);
create index on overrides (fingerprint) where approver is null;

-- A copy, fed by the events of members.
create table employee_accounts (
  credit_union_id text not null,
  member integer not null,
  primary key (credit_union_id, member)
);
