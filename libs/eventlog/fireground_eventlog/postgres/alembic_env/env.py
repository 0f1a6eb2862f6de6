"""Alembic's entry point, shared by every service. `migrations.migrate` supplies the connection."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"], version_table_schema=context.config.attributes["schema"]
)
context.run_migrations()
