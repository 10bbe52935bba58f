-- A share is the escrow of one loan.
create unique index on loans (member, credit_union_id, (file ->> 'escrowSuffix'))
  where status <> 'purged' and file ->> 'escrowSuffix' is not null;

create table escrow_statements (
  loan_id uuid not null,
  id uuid not null,
  credit_union_id text not null,
  figures jsonb not null,
  primary key (loan_id, id)
);
comment on table escrow_statements is 'append-only';

-- `id` is that of the share's entry, and follows from the loan, the bill and its due date.
create table escrow_checks (
  id uuid primary key,
  credit_union_id text not null,
  loan_id uuid not null,
  business_date date not null,
  particulars jsonb not null
);
create index on escrow_checks (credit_union_id, business_date, id);
create index on escrow_checks (loan_id);
comment on table escrow_checks is 'append-only';
