"""An invented regulation for a beacon."""
