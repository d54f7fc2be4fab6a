"""Emissions while the equipment is keyed, retuned or loses its supply."""
