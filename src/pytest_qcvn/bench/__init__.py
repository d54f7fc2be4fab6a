"""The live bench: its instruments, set-ups, conditions and safe state."""
