simulate: {}
control:
  object: ../radio.py:SimulatedRadio
  arguments: {build: builds/release.h}
