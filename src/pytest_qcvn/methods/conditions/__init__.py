"""Test conditions, facts that the lab states, and inspections."""
