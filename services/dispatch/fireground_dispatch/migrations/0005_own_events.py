"""An index of the service's own events, so that a follower of its feed need not pass over the copies between them."""

from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.execute("CREATE INDEX own_events ON journal (position) WHERE source = 'dispatch'")
