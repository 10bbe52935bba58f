-- The profile of a certificate product. A certificate's own terms are among its account's.
alter table products add column certificate jsonb;

-- A tax year's totals are summed from postings. These are what an earlier system had counted.
create table converted_tax_figures (
  account_id uuid not null,
  year smallint not null,
  figure text not null,
  credit_union_id text not null,
  -- The account's plan at the time, since contributions and distributions belong to it.
  plan text,
  amount bigint not null,
  primary key (account_id, year, figure)
);

-- What a share has earned and not yet been paid.
create table accrued_dividends (
  account_id uuid primary key,
  credit_union_id text not null,
  amount bigint not null check (amount >= 0),
  -- The first day that it does not cover.
  as_of date not null
);
