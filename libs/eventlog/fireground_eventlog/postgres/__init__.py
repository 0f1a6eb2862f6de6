"""The journal in Postgres, its one writer, and the projections that are made from it."""
