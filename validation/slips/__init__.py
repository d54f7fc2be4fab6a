"""The campaign of slips: a random world is recorded as a data sheet, spoilt by one ordinary mistake, and judged."""
