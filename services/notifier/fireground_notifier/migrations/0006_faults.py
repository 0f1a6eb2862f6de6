"""What health and the recovery from a failover keep."""

from alembic import op

from fireground_eventlog.postgres.migrations import FAULT_TABLES

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.execute(FAULT_TABLES)
