"""A world as a data sheet: measured by a technician, written down in many ways, and spoilt by slips."""
