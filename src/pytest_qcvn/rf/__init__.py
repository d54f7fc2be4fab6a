"""Units, observations, limit lines and signal processing: numpy and no I/O."""
