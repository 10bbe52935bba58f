-- Only what differs from the defaults.
create table settings (
  credit_union_id text primary key,
  chosen jsonb not null
);

create table counters (
  credit_union_id text not null,
  branch integer not null,
  next integer not null,
  primary key (credit_union_id, branch)
);

-- Every number that is reserved or has ever been a member's, so that none is given twice.
create table member_numbers (
  credit_union_id text not null,
  member integer not null,
  primary key (credit_union_id, member)
);

create table pending_members (
  credit_union_id text not null,
  member integer not null,
  id uuid not null unique,
  branch integer not null,
  reserved_on date not null,
  particulars jsonb not null,
  primary key (credit_union_id, member),
  foreign key (credit_union_id, member) references member_numbers
);

create table parties (
  credit_union_id text not null,
  id uuid not null,
  particulars jsonb not null,
  sealed_tax_id text,
  sealed_identification_number text,
  address_changed_on date,
  email_changed_on date,
  primary key (id, credit_union_id)
);

-- Under row-level security an index serves only leakproof operators, which LIKE is not. So each
-- way to find a party is a row here, and is sought by equality or by range.
create table search_keys (
  credit_union_id text not null,
  key text collate "C" not null,
  party_id uuid not null,
  -- Only for a word of a name: the party's word before it in order, and all its words.
  previous text collate "C",
  surname text,
  given text,
  primary key (credit_union_id, key, party_id)
);
create index on search_keys (party_id, credit_union_id);

create table memberships (
  credit_union_id text not null,
  member integer not null,
  id uuid not null unique,
  type text not null,
  status text not null check (status in ('open', 'closed', 'purged')),
  branch integer not null,
  party_id uuid not null,
  primary_suffix smallint not null,
  joined_on date not null,
  closed_on date,
  closeout_reason text,
  profile jsonb not null,
  former_number text generated always as (replace(profile ->> 'formerNumber', '-', '')) stored,
  due_diligence jsonb not null default '[]',
  primary key (credit_union_id, member),
  foreign key (credit_union_id, member) references member_numbers,
  foreign key (party_id, credit_union_id) references parties
);
create index on memberships (party_id, credit_union_id);
create index on memberships (former_number, credit_union_id) where former_number is not null;

create table names (
  credit_union_id text not null,
  id uuid primary key,
  member integer not null,
  suffix smallint not null,
  party_id uuid not null,
  role text not null,
  percent text,
  -- The membership's for a primary name, and the account's for any other.
  status text not null,
  added_on date not null,
  foreign key (credit_union_id, member) references memberships on delete cascade,
  foreign key (party_id, credit_union_id) references parties
);
create index on names (credit_union_id, member, party_id);
create index on names (party_id, credit_union_id);

-- An account with no row here is owned as its type of membership suggests.
create table ownerships (
  credit_union_id text not null,
  member integer not null,
  suffix smallint not null,
  ownership text not null,
  primary key (credit_union_id, member, suffix),
  foreign key (credit_union_id, member) references memberships on delete cascade
);

create table warnings (
  credit_union_id text not null,
  id uuid primary key,
  member integer not null,
  suffix smallint,
  text text not null,
  through date,
  foreign key (credit_union_id, member) references memberships on delete cascade
);
create index on warnings (credit_union_id, member);

create table secrets (
  credit_union_id text not null,
  member integer not null,
  kind text not null,
  digest text not null,
  failures smallint not null default 0,
  primary key (credit_union_id, member, kind),
  foreign key (credit_union_id, member) references memberships on delete cascade
);

create table activity (
  credit_union_id text not null,
  member integer not null,
  kind text not null,
  last_on date not null,
  primary key (credit_union_id, member, kind)
);

-- A copy, kept from events, of the accounts that have not been purged.
create table accounts (
  credit_union_id text not null,
  id uuid not null,
  member integer not null,
  suffix smallint not null,
  status text not null,
  primary key (id, credit_union_id)
);
create index on accounts (member);
