"""Brings a service's schema up to date when the service starts."""

from contextlib import suppress
from pathlib import Path

import psycopg


class NewerFormat(Exception):
    """The data was written by a later version."""


def migrate(url: str, schema: str, versions: Path) -> None:
    """Run the migrations in one transaction and under a lock, so that replicas can start together."""
    if _is_current(url, schema, versions):
        return
    # These are imported only when needed, because they take longer to load than all the rest of a start.
    import sqlalchemy
    from alembic import command
    from alembic.config import Config
    from alembic.util import CommandError

    engine = sqlalchemy.create_engine(
        "postgresql+psycopg://", creator=lambda: psycopg.connect(url), poolclass=sqlalchemy.NullPool
    )
    config = Config()
    config.set_main_option("script_location", str(Path(__file__).with_name("alembic_env")).replace("%", "%%"))
    config.set_main_option("path_separator", "newline")
    config.set_main_option("version_locations", str(versions).replace("%", "%%"))
    try:
        with engine.begin() as connection:
            connection.exec_driver_sql("SELECT pg_advisory_xact_lock(hashtext('fireground migrations'))")
            connection.exec_driver_sql(f"CREATE SCHEMA IF NOT EXISTS {schema}; SET LOCAL search_path = {schema}")
            config.attributes |= {"connection": connection, "schema": schema}
            command.upgrade(config, "head")
    except CommandError as error:
        raise NewerFormat(f"the {schema} schema is from a later fireground ({error}); upgrade this one") from None
    except sqlalchemy.exc.DBAPIError as error:
        raise error.orig or error from None


def _is_current(url: str, schema: str, versions: Path) -> bool:
    """Whether the schema has the latest revision. A revision's id is the number that starts its file's name."""
    latest = max(path.name.partition("_")[0] for path in versions.glob("[0-9]*.py"))
    with psycopg.connect(url) as connection, suppress(psycopg.ProgrammingError):
        return connection.execute(f"SELECT version_num FROM {schema}.alembic_version").fetchall() == [(latest,)]
    return False


def journal_tables(service: str) -> str:
    """Return the SQL of every service's first revision. This never changes: later revisions alter what it made."""
    return f"""
        CREATE TABLE journal (
            position    bigint PRIMARY KEY,
            stream      text COLLATE "C" NOT NULL,
            version     integer NOT NULL,
            source      text NOT NULL,
            seq         integer NOT NULL,
            type        text NOT NULL,
            occurred_at timestamptz NOT NULL,
            stored_at   timestamptz NOT NULL,
            body        text NOT NULL,
            seen        json NOT NULL,
            report      text,
            digest      text,
            UNIQUE (stream, version),
            UNIQUE (stream, source, seq)
        );
        CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN RAISE EXCEPTION 'events are never changed or removed'; END $$;
        CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON journal
            FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();

        CREATE TABLE streams (
            stream  text COLLATE "C" PRIMARY KEY,
            version integer NOT NULL,
            heads   jsonb NOT NULL,
            due_at  timestamptz
        ) WITH (fillfactor = 70);
        CREATE INDEX ON streams (due_at) WHERE due_at IS NOT NULL;

        CREATE TABLE cursors (reader text PRIMARY KEY, position bigint NOT NULL, holder text, held_until timestamptz);
        INSERT INTO cursors VALUES ('relay', 0);
        CREATE TABLE writer ();
        CREATE TABLE projected (fingerprint text NOT NULL);

        -- These two are all that another service may read.
        CREATE VIEW feed AS SELECT * FROM journal WHERE source = '{service}';
        CREATE UNLOGGED TABLE pulse (one boolean PRIMARY KEY DEFAULT true, healthy_at timestamptz NOT NULL);
    """


FAULT_TABLES = """
    -- `server` is the server whose data was last checked for lost events.
    -- Kafka has yet to be searched from `kafka_since`.
    CREATE TABLE probe (
        one boolean PRIMARY KEY DEFAULT true, written_at timestamptz, server text, kafka_since timestamptz
    );
    INSERT INTO probe DEFAULT VALUES;

    CREATE UNLOGGED TABLE replicas (
        name text PRIMARY KEY, seen_at timestamptz NOT NULL, clock_ahead real NOT NULL, max_files bigint NOT NULL
    );

    -- Other services read these two, as they do `pulse`, and they add to `lost_events`.
    CREATE TABLE faults (stream text COLLATE "C", part text, at timestamptz NOT NULL, PRIMARY KEY (stream, part));
    CREATE TABLE lost_events (
        hash        text PRIMARY KEY,
        previous    text,
        stream      text COLLATE "C" NOT NULL,
        source      text NOT NULL,
        seq         integer NOT NULL,
        type        text NOT NULL,
        occurred_at timestamptz NOT NULL,
        body        text NOT NULL,
        seen        json NOT NULL,
        report      text,
        digest      text,
        found_at    timestamptz NOT NULL DEFAULT now(),
        restored    boolean NOT NULL DEFAULT false
    );
    CREATE INDEX ON lost_events (found_at);
    CREATE INDEX ON lost_events (stream) WHERE NOT restored;
"""
"""The SQL of a later revision that every service has. This never changes either."""
