"""Receiver measurements: sensitivity, and the rejection of unwanted signals."""
