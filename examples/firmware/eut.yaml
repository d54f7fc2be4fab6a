regulation: "70"
manufacturer: Example Radio
model: FM-30
serial: "0001"
firmware: 1.4.0
frequency_range: [54 MHz, 68 MHz]
rated_power: 30 W
supply: {kind: mains, nominal: 220 V}
