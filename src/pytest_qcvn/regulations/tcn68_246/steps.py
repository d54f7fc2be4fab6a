"""Each step of TCN 68-246's methods, and how the suite takes it."""

from __future__ import annotations

from pytest_qcvn.api import asked, done, interpreted

STEPS = (
    interpreted("4.1", "Measure in the environment that the maker declares", "tv-environment"),
    done("4.2.1.2", "Test at the lowest and the highest operating frequency"),
    interpreted("4.2.1.2", "Test at the mean of those two", "tv-middle"),
    asked("4.2.1.2", "Connect the EUT to the load through the coupler, and the analyser to that"),
    asked("4.2.1.2", "Apply the picture of A.1.3.1: sync pulses with black level", "picture-black"),
    done("4.2.1.2", "Modulate the sound carrier with 1 kHz at 50 kHz of deviation"),
    interpreted("4.2.1.2", "Read the result on the analyser", "tv-detector"),
    interpreted("4.2.1.3", "Take the limit for the transmitter's mean power", "tv-power"),
    asked(
        "4.2.2.2", "Apply the picture of A.1.3.2: 350 mV of luminance, with a full-amplitude signal", "picture-350mV"
    ),
    done("4.2.2.2", "Modulate the sound carrier as for 4.2.1, and test at the same frequencies"),
    done("4.2.2.3", "Take peak sync as 0 dB, and measure in 50 kHz"),
    interpreted("4.2.2.3", "Judge from ±4 MHz to ±20 MHz about the channel's centre", "tv-in-channel"),
    done("4.2.3.2", "Apply no picture and no sound, and operate at the present frequency"),
    interpreted("4.2.3.2", "Start the change to the wanted frequency", "tv-muting"),
    interpreted("4.2.3.2", "Read the result on the analyser", "tv-muting-detector"),
    done("4.2.3.1", "Measure with frequency control lost, where the lab can provoke that"),
    asked("4.2.3.1", "Otherwise, confirm that the transmitter mutes", "mutes-when-unlocked"),
    done("4.3.2", "Follow EN 55022: turn the EUT, raise the antenna, and use both polarisations"),
    interpreted("4.3.2", "Measure at the exclusion band", "tv-cabinet"),
    interpreted("4.3.2", "Choose the detector, and the operating mode that emits most", "tv-cabinet-method"),
    asked("4.3.2", "Set up a typical configuration, and move the cables for the highest emission", "cables"),
    asked("4.3.2", "Terminate the RF ports, and record the configuration and the operating mode", "cables"),
    done("4.3.2", "Measure in the normal environment, at the normal supply voltage"),
    done("4.3.3", "Measure at 10 m, or correct the limit to another distance"),
    done("A.1.2", "Scan from 9 kHz to 4.5 GHz in 1 kHz, 10 kHz, 100 kHz and 1 MHz"),
)
