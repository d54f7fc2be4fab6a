"""The steps that QCVN 47 gives for its assessment and its measurements, and how the suite takes each."""

from __future__ import annotations

from pytest_qcvn.api import asked, done, interpreted

STEPS = (
    done("1.3.30", "Add twice the tolerance, and a space station's Doppler shift, to the necessary bandwidth"),
    interpreted("1.3.32", "Take the frequency of the carrier, or the centre of the occupied band", "47-test-signal"),
    done("1.3.34", "Find the band that leaves 0.5 % of the mean power on each side"),
    done("1.3.36, 1.3.37", "Read the envelope's peak, or the mean over many periods of the modulation"),
    done("2.1.6", "Judge out-of-band emissions against the declared mask; with none, report their power"),
    interpreted("Table 2-1, B.2", "Choose the row by PEP for SSB, and by mean power otherwise", "47-measured-power"),
    done("Table 2-2, B.1, B.2", "Choose Table 2-2a or 2-2b by the dates of installation and assessment"),
    interpreted("Table 2-2, B.3", "Hold every part but the antenna and its feeder to the same level", "47-cabinet"),
    asked("Table 2-2, B.3", "Or confirm the manufacturer's evidence of that", "cabinet"),
    done("Table 2-2, B.4", "Exempt emergency transmitters"),
    interpreted("Table 2-2, B.7", "Scan from 9 kHz to 110 GHz, or to the second harmonic", "47-range"),
    interpreted("Table 2-2, B.8", "Measure the power fed to the antenna, as ITU-R SM.329 guides", "47-domain"),
    interpreted("Table 2-2, B.8", "Use the e.i.r.p. method where that power cannot be measured", "47-eirp"),
    done("Table 2-2, B.9", "Work out a radar's reference bandwidth from its pulse, chip or chirp"),
    interpreted("Table 2-2, B.9", "Measure each of a radar's pulses, as ITU-R M.1177 guides", "47-pulses"),
    done("Table 2-2, B.10", "Measure in 1 kHz, 10 kHz, 100 kHz and 1 MHz; space services in 4 kHz"),
    done("Table 2-2b, P", "Average the power and the spurious emissions of bursts over the burst"),
    done("Table 2-2b, dBc", "Count from the unmodulated carrier, or from the mean power where there is none"),
    asked("Table 2-2b, note 11", "Set the picture that gives a television transmitter's highest mean power"),
    done("Table 2-2b, note 13", "Allow the row for low power only under a measured 100 mW"),
    interpreted("Table 2-2b, note 14", "Measure a radar's spurious emissions as they are radiated", "47-radar"),
    interpreted("Table 2-2b, note 14", "Find the power of a radar that has no antenna port", "47-radar-eirp"),
    asked("Table 2-2b, note 14", "Stop the radar's antenna, and measure in its main beam and far field", "main-beam"),
    done("3.2 a", "Classify the emission by Annex 1"),
    interpreted("3.2 b", "Hold the operating range to the national frequency plan", "47-operating-range"),
    interpreted("3.2 b", "Hold the emission, as measured, to the same band", "47-occupied-band"),
    done("3.2 c", "Work out the necessary bandwidth by Annex 2, and compare the designator"),
    done("3.2 d", "Measure the frequency error, and hold it to Table 2-1"),
    done("3.2 e", "Measure the highest spurious emission, and hold it to Table 2-2"),
    interpreted("3.2 f", "Conclude that the equipment conforms if it meets every item", "47-annexes"),
    done("Annex 4, Annex 5.1", "Add the declared antenna gain or pattern to the measured power or density"),
    asked("Annex 4, 4.10", "Confirm that an excess towards the horizon is agreed", "excess-agreed"),
    asked("Annex 5, 5.1.3", "Confirm that a carrier without dispersal is always modulated", "always-modulated"),
    done("Annex 5, 5.2.4, 5.9.5", "Hold both the rated and the measured power to the cap"),
)
