create table calendars (
  credit_union_id text primary key,
  open_saturdays boolean not null default false,
  closed_on_federal_holidays boolean not null default true,
  holidays date[] not null default '{}'
);

-- The next date is fixed when a close begins, whatever happens to the calendar afterwards.
create table closes (
  credit_union_id text not null,
  date date not null,
  next_date date not null check (next_date > date),
  requested_through date not null,
  started_by text not null,
  started_at timestamptz not null,
  finished_at timestamptz,
  primary key (credit_union_id, date)
);

-- A step with a row here is not run again.
create table close_steps (
  credit_union_id text not null,
  date date not null,
  name text not null,
  summary text not null,
  finished_at timestamptz not null,
  primary key (credit_union_id, date, name),
  foreign key (credit_union_id, date) references closes
);
comment on table close_steps is 'append-only';

-- For metrics, which look across credit unions.
create index on closes (credit_union_id) where finished_at is null;
create function list_open_closes()
  returns table (credit_union_id text, started_at timestamptz, steps_done integer)
  language sql security definer set search_path from current
  as $$
    select credit_union_id, started_at, (
      select count(*)::integer from close_steps s
      where s.credit_union_id = c.credit_union_id and s.date = c.date)
    from closes c where finished_at is null
  $$;
