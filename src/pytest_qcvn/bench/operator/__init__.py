"""The operator: prompts at the terminal, and instruments that are set and read by hand."""
