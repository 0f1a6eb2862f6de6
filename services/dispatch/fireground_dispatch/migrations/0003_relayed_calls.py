"""An index that finds the retry of a call which was sent to the other service's route."""

from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.execute("CREATE INDEX relayed_calls ON journal (report) WHERE type = 'call.relayed'")
