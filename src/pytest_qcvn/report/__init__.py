"""Rendering a record for people. Nothing here judges."""
