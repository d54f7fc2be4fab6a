"""Checking a run's folder by rebuilding it: the record from its inputs and evidence, and the reports from the record."""
