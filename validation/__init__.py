"""Campaigns that look for false verdicts. They are not part of the installed package; see docs/validation.md."""
