"""The embedded Postgres, and the choice of the database that a command works on."""
