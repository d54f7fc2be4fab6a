"""The subcommands of `qcvn`."""
