"""The team's own control of its radio: a serial console in the lab, and the simulated radio elsewhere."""

import re
from pathlib import Path

FULL_POWER = 75.0  # watts at full drive; the amplifier's output goes with the square of the drive


class SimulatedRadio:
    """Runs a build's power setting on the simulator, which the plugin passes in."""

    def __init__(self, build, simulator):
        drive = int(re.search(r"#define PA_DRIVE (\d+)", Path(build).read_text())[1])
        self.radio = simulator
        self.radio.behave(power=f"{FULL_POWER * (drive / 255) ** 2:.2f} W")

    def tune(self, hertz):
        self.radio.tune(hertz)

    def transmit(self):
        self.radio.transmit()

    def standby(self):
        self.radio.standby()

    def off(self):
        self.radio.off()


class SerialRadio:
    """The board on the lab's bench, which the job has flashed. Its commands are this example firmware's own."""

    def __init__(self, port):
        import serial

        self.console = serial.serial_for_url(port, 115200, timeout=2)

    def send(self, command):
        self.console.write(f"{command}\n".encode())
        if (reply := self.console.readline().strip()) != b"OK":
            raise OSError(f"the radio answered {command!r} with {reply!r}")

    def tune(self, hertz):
        self.send(f"FREQ {hertz:.0f}")

    def transmit(self):
        self.send("TX 1")

    def standby(self):
        self.send("TX 0")

    def off(self):
        self.send("SLEEP")

    def close(self):
        self.console.close()
