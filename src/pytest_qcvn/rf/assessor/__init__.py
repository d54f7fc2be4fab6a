"""What the traces of a scan prove, from any source: bounds on the true level, and doubts. See `assess`."""
