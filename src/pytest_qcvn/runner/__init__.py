"""Listing, rehearsing and judging a suite's tests, with or without a pytest session."""
