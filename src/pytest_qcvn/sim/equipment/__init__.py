"""Models of equipment under test."""
