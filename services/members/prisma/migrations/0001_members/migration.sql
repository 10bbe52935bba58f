create table members (
  credit_union_id text not null,
  member_number integer not null,
  id uuid not null unique,
  first_name text not null,
  last_name text not null,
  -- Each word of the name, without case or accents, after a space.
  search_name text not null,
  sealed_tax_id text not null,
  tax_id_digest text not null,
  birth_date date not null,
  address jsonb not null,
  joined_on date not null,
  primary key (credit_union_id, member_number)
);
create index on members (tax_id_digest);
