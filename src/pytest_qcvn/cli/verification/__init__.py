"""Checking a run's folder by rebuilding it: the record from inputs and evidence, and the reports from that."""
