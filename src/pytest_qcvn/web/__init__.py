"""`qcvn serve`: a thin shell in the browser over the files and commands that the command line uses."""
