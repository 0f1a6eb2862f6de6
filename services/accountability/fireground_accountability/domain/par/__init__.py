"""The personnel accountability report (PAR), which is a roll call of the crews."""
