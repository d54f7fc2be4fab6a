"""Serving `measure` from the bench, a data sheet or a record."""
