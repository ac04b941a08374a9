-- The aphid peak against the swept key. In output/patch-ant-benefit: duckdb < peaks.sql
select
    "aphids.ant_benefit",
    avg(aphids_peak) as mean,
    stddev(aphids_peak) as sd,
    avg((aphids_extinction_time is not null)::int) as extinct
from 'runs/*.parquet'
group by all
order by 1;
