"""The routes by which a CAD feeds incidents, and the vendors' formats."""
