"""The suites: one package for each regulation."""
