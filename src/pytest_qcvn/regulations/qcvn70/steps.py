"""Each step of QCVN 70's methods, and how the suite takes it."""

from __future__ import annotations

from pytest_qcvn.api import asked, done, interpreted

STEPS = (
    done("2.1", "Measure within the stated temperature, humidity, mains voltage and mains frequency"),
    interpreted("2.1", "Measure within the stated air pressure", "70-pressure"),
    interpreted("2.1", "Supply DC equipment with 24 V", "70-dc-supply"),
    done("2.2.1.1 a)", "Test at the lowest, the middle and the highest frequency, or at `test_frequencies`"),
    asked("2.2.1.1 a)", "Connect the EUT to the load through the coupler, and the analyser or power meter to that"),
    done("2.2.1.1 b)", "Read the mean power at each frequency, with no audio"),
    asked("2.2.2.1 a)", "Connect the frequency counter, or the analyser's, to the coupler"),
    done("2.2.2.1 b)", "Read the frequency of the unmodulated carrier at each test frequency"),
    asked("2.2.3.1 a)", "Connect the audio generator to the EUT, and the analyser to the coupler"),
    done("2.2.3.1 b)", "Take the unmodulated carrier as the reference"),
    interpreted("2.2.3.1 b)", "Read the peak power of the harmonics and other emissions", "70-detector"),
    interpreted("2.2.3.1 b)", "Modulate with the noise of A.1.3", "70-noise-shape"),
    interpreted("2.2.3.1 b)", "Take the modulated carrier as the reference", "70-reference"),
    done("2.2.3.1, note", "Measure in the mode that emits most: both unmodulated and with noise"),
    interpreted("2.2.4.1 b)", "Filter white noise as Figure A.3 shows, then at 8 kHz, 60 dB/octave", "70-noise-shape"),
    asked("2.2.4.1 b)", "Check that the pre-emphasis and de-emphasis are in circuit", "pre-emphasis"),
    interpreted("2.2.4.1 b)", "Set a 1 kHz tone to 7.4 dB below ±40 kHz of deviation", "70-noise-level"),
    done("2.2.4.1 b)", "Read the tone's unweighted r.m.s. voltage, and set the noise to the same"),
    done("2.2.4.1 b)", "Set the RBW to 1 kHz, and take the unmodulated carrier as 0 dB"),
    done("2.2.4.1 b)", "Read the r.m.s. level of the modulated signal from ±50 kHz to ±150 kHz"),
    interpreted("2.2.4.1 b)", "Go on to ±250 kHz, where Table 3 has no points", "70-mask-tail"),
    done("2.3.1.1", "Follow TCVN 7189: turn the EUT, raise the antenna, and use both polarisations"),
    interpreted("2.3.1.1", "Choose the bandwidth and the operating mode that emits most", "70-cabinet-bandwidth"),
    asked("2.3.1.1", "Measure on a calibrated site", "cables"),
    done("2.3.1.1", "Leave out the exclusion band"),
    asked("2.3.1.1", "Terminate the RF ports, and move the cables for the highest emission", "cables"),
    asked("2.3.1.1", "Record the configuration and the operating mode", "cables"),
    done("2.3.1.2", "Measure at 3 m or 10 m, or correct the limit to another distance"),
    interpreted("2.4", "State the uncertainty, and use it with the limits", "70-uncertainty"),
    done("A.1.2", "Scan from 9 kHz to 1 GHz in 1 kHz, 10 kHz and 100 kHz"),
    interpreted("A.1.2", "Judge what is found below 30 MHz", "70-below-30mhz"),
    done("A.4", "Use a load with a return loss above 26 dB"),
)
