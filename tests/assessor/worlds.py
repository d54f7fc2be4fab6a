"""Seeded random equipment on a cable or a site, and an untidy technician's acquisitions of it."""

from dataclasses import dataclass, replace

import numpy as np
from assessor.physics import SAMPLES, Signal, second_harmonic, shown
from drawn_traces import BASIS, NAME

from pytest_qcvn.rf.acquisition import Acquisition, Carrier, ScanFacts
from pytest_qcvn.rf.assessor.assess import assess
from pytest_qcvn.rf.corrections import Correction
from pytest_qcvn.rf.limits import LimitLine, Segment
from pytest_qcvn.rf.observation import Spectrum, Trace
from pytest_qcvn.rf.scan import Band, Scan

START, STEP, STOP, RBW = 30e6, 42e6, 50e6, 100e3
LIMIT = LimitLine(NAME, "dBm", (Segment(START, STEP, -30, BASIS), Segment(STEP, STOP, -36, BASIS)))
CARRIER = Signal(20e6, 40.0)
HIGH_PASS = Correction("high-pass", (50.0, 50.0, 1.0, 1.0), (1e6, 22e6, 28e6, 60e6), "filter")
POLARISATIONS = ("horizontal", "vertical")


@dataclass(frozen=True)
class Source:
    signal: Signal
    weaker_in: str  # the polarisation in which a site hears it less
    weaker_by: float
    pauses: bool


@dataclass(frozen=True)
class Setting:
    start: float
    stop: float
    points: int = 691
    rbw: float = RBW
    detector: str = "peak"
    stage: str = "prescan"
    attenuation: float = 10.0
    vbw: float | None = None
    polarisation: str | None = None
    filtered: bool = False
    paused: bool = False  # whatever pauses is absent


class World:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.on_site = self.chance(0.5)
        self.scan = Scan("scan", (Band(START, STOP, RBW),), LIMIT, self.one_of("rms", "peak", "quasi-peak"))
        self.loss = self.one_of(30.0, 30.0, 36.0)
        self.intercept = self.rng.uniform(35, 90)
        places = self.rng.permutation([33e6, 36.5e6, 2 * CARRIER.frequency, STEP, 45e6, 48e6])
        self.sources = [self._source(at) for at in places[: self.one_of(1, 1, 2, 3)]]
        self.ambients = [self._source(places[-1]).signal] if self.on_site and self.chance(0.4) else []
        self.listed = tuple((a.frequency - 1e6, a.frequency + 1e6) for a in self.ambients if self.chance(0.5))
        if self.on_site:
            self.facts = ScanFacts(over_the_air=True, polarisations=POLARISATIONS)
        else:
            self.facts = ScanFacts(carriers=(Carrier(CARRIER.frequency, 16e3, CARRIER.level, constant_envelope=True),))

    def chance(self, share):
        return bool(self.rng.random() < share)

    def one_of(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def _source(self, place):
        at = place if place == 2 * CARRIER.frequency else place + self.rng.uniform(-3, 3) * RBW
        signal = Signal(at, 0.0, crest=self.one_of(0.0, 0.0, 6.0, 10.0), spread=self.one_of(0.0, 0.0, 0.0, RBW))
        level = LIMIT.at(at).value + self.rng.uniform(-16, 14) - signal.read_by(self.scan.detector)
        weaker = self.one_of(*POLARISATIONS), self.rng.uniform(0, 20)
        return Source(replace(signal, level=level), *weaker, pauses=self.chance(0.4))

    def _at_the_input(self, setting):
        signals = list(self.ambients)
        if setting.stage != "background":
            for source in self.sources:
                weaker = source.weaker_by if source.weaker_in == setting.polarisation else 0.0
                if not (source.pauses and setting.paused):
                    signals.append(replace(source.signal, level=source.signal.level - weaker))
        if setting.vbw:
            signals = [replace(signal, crest=0.0) for signal in signals]
        signals = [self._through_the_path(signal, setting) for signal in signals]
        if not self.on_site and setting.stage != "background":
            carrier = self._through_the_path(CARRIER, setting)
            signals.append(second_harmonic(carrier, setting.attenuation, self.intercept))
        return signals

    def _path(self, setting):
        pad = Correction("pad", (self.loss,), kind="attenuator")
        return (pad, HIGH_PASS) if setting.filtered else (pad,)

    def _through_the_path(self, signal, setting):
        return replace(signal, level=signal.level - sum(part.at(signal.frequency) for part in self._path(setting)))

    def take(self, setting):
        x = np.linspace(setting.start, setting.stop, setting.points)
        signals, rbw = self._at_the_input(setting), setting.rbw
        raw = shown(x, signals, rbw, setting.detector, self.rng, attenuation=setting.attenuation)
        taken = Acquisition(
            vbw=setting.vbw or 3 * rbw,
            attenuation=setting.attenuation,
            sweep_time=SAMPLES * len(x) / rbw,
            polarisation=setting.polarisation,
        )
        how = {"rbw": rbw, "detector": setting.detector, "stage": setting.stage, "acquisition": taken}
        return Trace(x=x, raw=raw, raw_unit="dBm", corrections=self._path(setting), included=(), **how)

    def prescans(self):
        """Of the whole range, though now and then too short, too smooth or in one polarisation."""
        setting = Setting(
            START,
            STOP,
            points=self.one_of(691, 691, 201),
            rbw=self.one_of(RBW, RBW, 3 * RBW),
            attenuation=self.one_of(0.0, 10.0, 20.0),
        )
        traces = []
        for polarisation in POLARISATIONS if self.on_site else [None]:
            slip = self.one_of({"stop": 46e6}, {"vbw": 100.0}, {"polarisation": "vertical" if self.on_site else None})
            traces.append(
                self.take(replace(setting, **{"polarisation": polarisation} | (slip if self.chance(0.2) else {})))
            )
        return traces

    def further(self, stages=("prescan", "final", "final", "background")):
        """One more acquisition, near some signal, with any settings."""
        at = self.one_of(*(source.signal for source in self.sources), *self.ambients).frequency
        stage, rbw = self.one_of(*stages), self.one_of(RBW, RBW, RBW, RBW / 10, 3 * RBW)
        if stage == "final" and self.chance(0.5):
            tuned = at + self.one_of(0.0, 0.0, self.rng.uniform(-1, 1) * RBW)
            span = tuned, tuned, 1
        else:
            span = self.one_of(
                (at - 5 * RBW, at + 5 * RBW, 201), (at - 15 * RBW, at + 15 * RBW, 691), (START, STOP, 691)
            )
        setting = Setting(
            *span,
            rbw=rbw,
            detector=self.one_of("peak", self.scan.detector, self.scan.detector, "rms"),
            stage=stage,
            attenuation=self.one_of(0.0, 10.0, 10.0, 20.0),
            polarisation=self.one_of(*POLARISATIONS) if self.on_site else None,
            filtered=not self.on_site and self.chance(0.2),
            paused=self.chance(0.5),
        )
        return self.take(setting)

    def evidence(self):
        return [*self.prescans(), *(self.further() for _ in range(self.rng.integers(6)))]

    def assessed(self, traces):
        spectrum = Spectrum(unit="dBm", traces=tuple(traces), facts=self.facts, known_ambients=self.listed)
        return assess(spectrum, self.scan)

    def follow(self, next_, doubted):
        """The traces that a technician takes on this advice; none if it asks for other apparatus.

        `doubted` is the trace that left the doubt, or None for a gap.
        """
        points = 1 if next_.start == next_.stop else max(101, round(4 * (next_.stop - next_.start) / next_.rbw))
        advised = Setting(*next_.span, points, next_.rbw, next_.detector, polarisation=next_.polarisation)
        if doubted:
            attenuation, filtered = doubted.acquisition.attenuation, doubted.has("filter")
            advised = replace(advised, stage="final", attenuation=attenuation, filtered=filtered)
        match next_.action:
            case "sweep" | "narrow" | "read":
                return [self.take(advised)]
            case "attenuate":
                return [self.take(replace(advised, attenuation=advised.attenuation + 10))]
            case "background":
                return [self.take(replace(advised, stage="background"))]
            case "filter":
                return [self.take(replace(advised, filtered=True, attenuation=0.0))]
            case "hold":
                held = self.take(replace(advised, detector="peak"))
                top = held.x[held.y.argmax()]
                reading = replace(advised, start=top, stop=top, points=1, rbw=RBW, detector=self.scan.detector)
                return [held, self.take(reading)]
        return []
