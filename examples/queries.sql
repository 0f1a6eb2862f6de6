-- Ten questions for the analytics views. docs/analytics.md describes the columns, and how to get a login.

-- 1. What causes our maydays, and how often is someone hurt?
SELECT coalesce(cause, 'not given') AS cause, count(*) AS maydays,
       count(*) FILTER (WHERE injury IN ('injured', 'fatal')) AS hurt
FROM analytics.maydays
WHERE mode <> 'drill' AND NOT duplicate
GROUP BY 1 ORDER BY 2 DESC, 1;

-- 2. How fast does each agency acknowledge a mayday?
SELECT agency, count(*) AS maydays, count(*) - count(seconds_to_acknowledge) AS never_logged,
       percentile_cont(0.5) WITHIN GROUP (ORDER BY seconds_to_acknowledge) AS median_seconds,
       percentile_cont(0.9) WITHIN GROUP (ORDER BY seconds_to_acknowledge) AS p90_seconds
FROM analytics.maydays
WHERE mode <> 'drill' AND NOT duplicate
GROUP BY 1 ORDER BY 1;

-- 3. Maydays by month, in each agency's local time.
SELECT to_char(declared_local, 'YYYY-MM') AS month, count(*) AS maydays
FROM analytics.maydays
WHERE mode <> 'drill' AND NOT duplicate
GROUP BY 1 ORDER BY 1;

-- 4. How long after arriving does a crew get into trouble?
SELECT floor(seconds_since_arrival / 300)::int * 5 AS from_minute, count(*) AS maydays
FROM analytics.maydays
WHERE mode <> 'drill' AND NOT duplicate AND seconds_since_arrival IS NOT NULL
GROUP BY 1 ORDER BY 1;

-- 5. Where does a rescue's time go?
SELECT incident, mayday, seconds_to_rit AS seconds_to_deploy,
       seconds_to_locate - seconds_to_rit AS seconds_searching,
       seconds_to_end - seconds_to_locate AS seconds_removing
FROM analytics.maydays
WHERE mode <> 'drill' AND NOT duplicate AND seconds_to_rit IS NOT NULL
ORDER BY seconds_to_end DESC NULLS LAST LIMIT 50;

-- 6. Which required steps are most often missed? Those that only a tick could show are left out.
SELECT task, section, count(*) AS called_for, count(*) FILTER (WHERE result = 'missed') AS missed
FROM analytics.obligations
WHERE mode <> 'drill' AND NOT duplicate AND level = 'shall' AND result NOT IN ('open', 'not_needed', 'unrecorded')
GROUP BY 1, 2 ORDER BY 4 DESC, 1 LIMIT 10;

-- 7. How long do PARs take, and how many end with everyone accounted for?
SELECT agency, count(*) AS pars, count(*) FILTER (WHERE all_accounted) AS all_accounted,
       percentile_cont(0.5) WITHIN GROUP (ORDER BY seconds) AS median_seconds
FROM analytics.pars
WHERE mode <> 'drill'
GROUP BY 1 ORDER BY 1;

-- 8. Are we as quick at a fire as in a drill?
SELECT mode, count(*) AS maydays, avg(seconds_to_acknowledge) AS mean_seconds_to_acknowledge,
       avg(seconds_to_rit) AS mean_seconds_to_rit
FROM analytics.maydays
WHERE NOT duplicate
GROUP BY 1 ORDER BY 1;

-- 9. Maydays per 100 incidents, by type of incident.
SELECT type, count(DISTINCT incident) AS incidents, count(mayday) AS maydays,
       round(100.0 * count(mayday) / count(DISTINCT incident), 1) AS per_100
FROM analytics.incidents
LEFT JOIN (SELECT incident, mayday FROM analytics.maydays WHERE mode <> 'drill' AND NOT duplicate) AS called
    USING (incident)
WHERE mode <> 'drill'
GROUP BY 1 ORDER BY 3 DESC, 1;

-- 10. Which reviews are still owed, oldest first?
SELECT incident, name AS agency, required_at, array_to_string(reasons, '; ') AS reasons
FROM analytics.reviews
JOIN analytics.agencies USING (agency)
WHERE completed_at IS NULL
ORDER BY required_at;
