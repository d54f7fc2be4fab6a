"""The beacon's tests."""
