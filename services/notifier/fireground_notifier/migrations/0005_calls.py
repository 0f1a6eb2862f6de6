"""A page knows which call for help it is about, and which of its addressees it has reached."""

from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.execute("""
        ALTER TABLE deliveries ADD call text, ADD ending text, ADD reached text[];
        CREATE INDEX ON deliveries (incident, call) WHERE call IS NOT NULL;
    """)
