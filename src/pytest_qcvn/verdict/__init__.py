"""Validity first, then margin."""
