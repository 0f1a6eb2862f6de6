"""What is kept of a CAD's snapshots that leave no event.

The tables are unlogged, because they are written for every snapshot and the next snapshots fill them again.
"""

from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.execute("""
        CREATE UNLOGGED TABLE cad_feeds (agency text PRIMARY KEY, heard_at timestamptz NOT NULL);
        CREATE UNLOGGED TABLE cad_confirmations (
            incident text COLLATE "C", details text, as_of timestamptz NOT NULL, PRIMARY KEY (incident, details)
        );
    """)
