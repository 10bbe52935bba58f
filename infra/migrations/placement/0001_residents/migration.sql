-- Each server lists the credit unions that live on it. There is no central list to lose, or to
-- disagree with the data.
create table residents (
  credit_union text primary key,
  -- Rises when the credit union is restored, which makes every earlier copy and message stale.
  epoch integer not null default 1,
  state text not null default 'resident' check (state in ('resident', 'arriving', 'departed')),
  -- Pairs a copy that is arriving with the departure that entitles it to take over.
  move uuid
);

-- Begins every transaction. So a process whose idea of the placement is stale can touch nothing.
-- Whoever holds the lock exclusively has frozen the credit union, until its connection ends. Work
-- is refused meanwhile, since waiting would tie up connections that other credit unions need.
create function enter(id text, expected_epoch integer) returns void
  language plpgsql security definer set search_path from current
  as $$
  begin
    if not pg_try_advisory_xact_lock_shared(hashtextextended('placement/' || id, 0)) then
      raise exception '% is frozen', id using errcode = '57E01';
    end if;
    if not exists (
      select from residents where credit_union = id and epoch = expected_epoch and state = 'resident'
    ) then
      raise exception '% does not live here at epoch %', id, expected_epoch using errcode = '57E01';
    end if;
    perform set_config('estes.credit_union', id, true);
  end $$;

grant usage on schema placement to public;
grant select, insert on residents to estes_placement;
