simulate: {}
control:
  object: ../radio.py:SimulatedRadio
  arguments: {build: builds/long_range.h}
