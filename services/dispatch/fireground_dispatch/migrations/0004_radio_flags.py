"""Each radio's recent calls, with and without the emergency flag."""

from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.execute("""
        CREATE TABLE radio_flags (
            agency text, radio text, at timestamptz, flagged boolean, channel text NOT NULL,
            pressed boolean NOT NULL DEFAULT false, received_at timestamptz NOT NULL DEFAULT clock_timestamp(),
            PRIMARY KEY (agency, radio, at, flagged)
        );
        CREATE INDEX ON radio_flags (received_at);
    """)
