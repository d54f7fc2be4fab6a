"""Each reason for which a reading may differ from the equipment's true level, one to a module."""
