"""The width and shape of the wanted emission."""
