"""What is drawn apart from the clause: how an emission behaves, the bench, and the equipment's harmless quirks."""
