"""What each text demands: one subpackage for each regulation, found by entry point."""
