"""Bringing the equipment under test to a state."""
