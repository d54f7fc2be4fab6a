"""The data sheet file, as YAML or as a workbook. `sources.datasheet` makes observations of it."""
