"""A secret for referrals' ids, the keys that can read referrals, and the people who have been offered support."""

from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.execute("""
        CREATE TABLE referral_secret AS SELECT gen_random_uuid()::text || gen_random_uuid()::text AS secret;
        ALTER TABLE referral_secret ADD PRIMARY KEY (secret);

        CREATE TABLE referral_readers (
            agency    text NOT NULL,
            holder    text NOT NULL,
            name      text NOT NULL,
            issued_by text NOT NULL,
            issued_at timestamptz NOT NULL,
            PRIMARY KEY (agency, holder)
        );

        -- `person` is a keyed digest, so this table names nobody who was offered support.
        CREATE TABLE referral_offers (
            referral   text COLLATE "C" REFERENCES referrals ON DELETE CASCADE,
            person     text NOT NULL,
            offered_at timestamptz NOT NULL DEFAULT now(),
            PRIMARY KEY (referral, person)
        );
    """)
