regulation: example
manufacturer: Example Radio
model: B-1
serial: "0001"
frequency: 433.92 MHz
rated_power: 50 mW
supply: {kind: dc, nominal: 3.3 V}
