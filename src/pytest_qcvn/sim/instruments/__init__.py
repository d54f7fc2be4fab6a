"""Simulated instruments, as their remote interfaces behave."""
