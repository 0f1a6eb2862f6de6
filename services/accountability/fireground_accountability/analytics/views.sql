-- What analysts may read. Columns are only ever added, at the end. No member, address or free text of a report is here.
CREATE SCHEMA IF NOT EXISTS analytics;

CREATE OR REPLACE VIEW analytics.agencies WITH (security_barrier) AS
SELECT DISTINCT ON (saved.agency) saved.agency COLLATE "C" AS agency, saved.name,
       replace(saved.timezone, 'localtime', 'UTC') AS timezone, saved.profile
FROM accountability.journal,
     json_to_record(body::json -> 'data') AS saved (agency text, name text, timezone text, profile text)
WHERE stream = '@region' AND type = 'agency.saved'
ORDER BY saved.agency, version DESC;

CREATE VIEW analytics.incidents AS
SELECT incident, agency, agencies, mode, status, type, profile,
       coalesce(corrected.opened_at, logged.opened_at) AS opened_at,
       CASE WHEN status = 'closed' THEN coalesce(corrected.closed_at, logged.closed_at) END AS closed_at,
       alarm, cardinality(units) AS units
FROM accountability.incidents AS logged
LEFT JOIN accountability.corrected_times AS corrected USING (incident);

CREATE VIEW analytics.maydays AS
SELECT incident, mayday, agency, mode, trigger, unit, cause, outcome, injury, is_open,
       coalesce(outcome IN ('duplicate', 'moved'), false) AS duplicate,
       declared_at, declared_at AT TIME ZONE coalesce(timezone, 'UTC') AS declared_local,
       seconds_since_arrival, seconds_to_acknowledge, seconds_to_rit, seconds_to_locate, seconds_to_end
FROM accountability.maydays
LEFT JOIN analytics.agencies USING (agency);

CREATE VIEW analytics.obligations AS
SELECT incident, owner, number, agency, mode, task, level, section, mayday, doubles.incident IS NOT NULL AS duplicate,
       opened_at, opened_at AT TIME ZONE coalesce(timezone, 'UTC') AS opened_local,
       due_at, due_is_default, ended_at, result, role, round
FROM accountability.obligations
LEFT JOIN (SELECT incident, mayday FROM accountability.maydays WHERE outcome IN ('duplicate', 'moved')) AS doubles
    USING (incident, mayday)
LEFT JOIN analytics.agencies USING (agency);

CREATE VIEW analytics.pars AS
SELECT incident, par, agency, mode, started_at, started_at AT TIME ZONE coalesce(timezone, 'UTC') AS started_local,
       expected, seconds, superseded, all_accounted, unanswered
FROM accountability.pars
LEFT JOIN analytics.agencies USING (agency)
WHERE NOT in_error;

CREATE VIEW analytics.reviews AS
SELECT incident, agency, mode, required_at, reasons, completed_at, json_array_length(actions) AS actions
FROM accountability.reviews;

-- A rebuild drops the views with their grants. The schema stays, so whoever may use it is given them again.
DO $$
DECLARE reader regrole;
BEGIN
    FOR reader IN
        SELECT grantee::regrole FROM pg_namespace, aclexplode(nspacl)
        WHERE nspname = 'analytics' AND privilege_type = 'USAGE' AND grantee NOT IN (0, nspowner)
    LOOP
        EXECUTE format('GRANT SELECT ON ALL TABLES IN SCHEMA analytics TO %s', reader);
    END LOOP;
END $$;
