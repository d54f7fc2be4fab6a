"""Checking a bench before a run."""
