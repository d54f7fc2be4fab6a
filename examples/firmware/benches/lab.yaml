# The desk bench of the CI runner. Put in your own addresses, tables and port.
purpose: pre-compliance
cabled: conducted   # it stays connected, so that nobody is asked to connect it
instruments:
  analyzer: {resource: "TCPIP::127.0.0.1::5025::SOCKET"}
  audio_generator: {resource: "TCPIP::127.0.0.1::5026::SOCKET"}
  audio_analyzer: {resource: "TCPIP::127.0.0.1::5027::SOCKET"}
conditions:
  {temperature: 24 °C, humidity: 55 %, pressure: 101 kPa, supply_voltage: 220 V, mains_frequency: 50 Hz, load_return_loss: 30 dB}
paths:
  conducted:
    elements:
      - {kind: attenuator, loss: 40 dB, range: [9 kHz, 1 GHz]}
control:
  object: ../radio.py:SerialRadio
  arguments: {port: /dev/ttyUSB0}
