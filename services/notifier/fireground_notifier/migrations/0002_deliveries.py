"""Recipients and their deliveries. They hold addresses and secrets, so they are not made from the journal."""

from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.execute("""
        CREATE TABLE recipients (
            id               text PRIMARY KEY,
            agency           text NOT NULL,
            kind             text NOT NULL CHECK (kind IN ('subscription', 'contact', 'coordinator')),
            name             text,
            url              text NOT NULL,
            via              text NOT NULL,
            types            text[] NOT NULL,
            drills           boolean NOT NULL,
            created_at       timestamptz NOT NULL,
            secret           text,
            old_secret       text,
            old_secret_until timestamptz,
            "order"          integer NOT NULL,
            wait_seconds     integer NOT NULL
        );

        -- One value that tells a replica whether the recipients that it holds are current.
        CREATE TABLE edition AS SELECT gen_random_uuid() AS edition;
        ALTER TABLE edition ADD PRIMARY KEY (edition);
        CREATE FUNCTION next_edition() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN UPDATE notifier.edition SET edition = gen_random_uuid(); RETURN NULL; END $$;
        CREATE TRIGGER changed BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON recipients
            FOR EACH STATEMENT EXECUTE FUNCTION next_edition();

        CREATE TABLE deliveries (
            id              text COLLATE "C" PRIMARY KEY,
            recipient       text NOT NULL,
            agency          text NOT NULL,
            via             text NOT NULL,
            lane            smallint NOT NULL,
            body            text NOT NULL,
            created_at      timestamptz NOT NULL,
            due_at          timestamptz NOT NULL,
            attempts        integer NOT NULL,
            incident        text,
            event           text,
            type            text,
            occurred_at     timestamptz,
            referral        text,
            page            text,
            title           text,
            token           text,
            step            integer NOT NULL,
            status          text NOT NULL DEFAULT 'waiting',
            reason          text,
            finished_at     timestamptz,
            acknowledged_at timestamptz,
            CHECK ((event IS NULL) <> (referral IS NULL))
        );
        CREATE INDEX ON deliveries (recipient, lane, due_at) WHERE status = 'waiting';
        CREATE INDEX ON deliveries (agency, created_at, id);
        CREATE INDEX ON deliveries (created_at);
        CREATE INDEX ON deliveries (page) WHERE page IS NOT NULL;
        CREATE INDEX ON deliveries (referral) WHERE referral IS NOT NULL;
        CREATE UNIQUE INDEX ON deliveries (token) WHERE token IS NOT NULL;
    """)
