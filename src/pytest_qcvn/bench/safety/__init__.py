"""Protecting the instruments and the equipment, and leaving the bench safe."""
