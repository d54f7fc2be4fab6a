"""Observations from a data sheet, and data sheets from a plan or a run. `files.datasheet` reads the file."""
