"""`python -m pytest_qcvn` is the `qcvn` command."""

from pytest_qcvn.cli import main

raise SystemExit(main())
