"""A simulated laboratory: physics behind SCPI. It knows no limit."""
