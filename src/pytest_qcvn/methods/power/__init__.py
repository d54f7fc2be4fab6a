"""Power of modulated, pulsed and bursting transmitters."""
