"""What health, the self-test and the recovery from a failover keep."""

from alembic import op

from fireground_eventlog.postgres.migrations import FAULT_TABLES

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.execute(FAULT_TABLES)
    op.execute("""
        CREATE TABLE self_test (
            one boolean PRIMARY KEY DEFAULT true, started_at timestamptz NOT NULL, passed_at timestamptz, failure text
        );
        INSERT INTO self_test (started_at) VALUES (now());
    """)
