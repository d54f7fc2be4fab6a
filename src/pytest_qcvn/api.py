"""The public API. What is listed here keeps working in later releases; other modules are internal."""

from pytest_qcvn.bench.bench import Bench
from pytest_qcvn.files.fields import (
    Amperes,
    Celsius,
    Date,
    Degrees,
    Flag,
    FrequencyRange,
    Help,
    Hertz,
    KeyProblem,
    Metres,
    Model,
    Offset,
    Percent,
    Seconds,
    SquareMetres,
    Volts,
    Watts,
    in_any_of,
    measured_in,
    no_more_than,
    one_of,
)
from pytest_qcvn.instruments.dialect import Dialect, Driver
from pytest_qcvn.instruments.dialects.rohde_analyzers import FSW
from pytest_qcvn.instruments.roles import ANALYZER, Role
from pytest_qcvn.methods.carrier import CarrierFrequency, MeanPower
from pytest_qcvn.methods.conditions.cable_layout import CableLayout
from pytest_qcvn.methods.conditions.extreme_readings import Reached
from pytest_qcvn.methods.conditions.lab_statements import (
    AntennaSize,
    Condition,
    Distance,
    Inspection,
    StatedUncertainty,
)
from pytest_qcvn.methods.level_at import LevelAt
from pytest_qcvn.methods.method import Method, Need, named
from pytest_qcvn.methods.power.bursts import BurstPower, BurstScan
from pytest_qcvn.methods.power.peak_envelope import PeakEnvelopePower
from pytest_qcvn.methods.power.peak_sync import PeakSync
from pytest_qcvn.methods.power.radar import PulseEirp, PulsePower, RadarCabinetScan, RadarScan, RadiatedPulse
from pytest_qcvn.methods.prepared import Prepared
from pytest_qcvn.methods.procedure import OrBound, Procedure
from pytest_qcvn.methods.radiated.eirp import Eirp
from pytest_qcvn.methods.radiated.fixture import FixtureLevel, relative_to_site
from pytest_qcvn.methods.radiated.h_field import HField, LoopCurrent, LoopScan, ReferredField, TotalField
from pytest_qcvn.methods.radiated.site_procedures import AllowedDistance, InFixture, OnSite, ScanBelowLimit
from pytest_qcvn.methods.radiated.substitution import Erp, ErpScan
from pytest_qcvn.methods.receiver.rejection import Rejection
from pytest_qcvn.methods.receiver.sensitivity import Intermodulation, Selectivity, Sensitivity
from pytest_qcvn.methods.receiver.spurious_responses import SpuriousResponses
from pytest_qcvn.methods.scan_series import ScanSeries
from pytest_qcvn.methods.scanning.positions import OPEN_SITE
from pytest_qcvn.methods.scans import ConductedScan, RadiatedScan
from pytest_qcvn.methods.spectrum.adjacent_channel import AdjacentChannelPower
from pytest_qcvn.methods.spectrum.density import OutOfBandPower, PowerDensity
from pytest_qcvn.methods.spectrum.modulation_bandwidth import ModulationEdge
from pytest_qcvn.methods.spectrum.occupied_bandwidth import OccupiedBandwidth
from pytest_qcvn.methods.spectrum.operating_range import OperatingEdges
from pytest_qcvn.methods.switching.max_hold_scan import HeldScan, MutedScan
from pytest_qcvn.methods.switching.supply_ramp import SupplyRamp
from pytest_qcvn.methods.switching.transients import Transient
from pytest_qcvn.regulations import broadcast, extremes, words
from pytest_qcvn.regulations.declaration import Burst, Declaration, Keying, Supply
from pytest_qcvn.regulations.method_steps import asked, done, interpreted
from pytest_qcvn.regulations.regulation import Clause, Interpretation, Point, Regulation, Simulation, grid
from pytest_qcvn.regulations.segments import limit_on, outside_range, without
from pytest_qcvn.rf.arguments import read_frequency
from pytest_qcvn.rf.channel_filter import ChannelFilter
from pytest_qcvn.rf.criterion import Criterion, Judging
from pytest_qcvn.rf.errors import BadValue, Inconclusive, NotApplicable, reason_of
from pytest_qcvn.rf.limits import Basis, Limit, LimitLine, Segment, between
from pytest_qcvn.rf.observation import Answer, Detector, Observation, Reading, Spectrum, Step, Trace, Waveform
from pytest_qcvn.rf.own_limits import at_least, at_most, own_scan, within
from pytest_qcvn.rf.scan import Band, Scan, Span, subtract
from pytest_qcvn.rf.scan_series import Scans
from pytest_qcvn.rf.state import NORMAL, UNMODULATED, ColouredNoise, Environment, Mode, Modulation, State
from pytest_qcvn.rf.text import NOTHING, Text, about, as_text, clause, either, join, say, table
from pytest_qcvn.rf.transients import Period, Switching
from pytest_qcvn.rf.units import Quantity, db, dbm_to_watts, frequency_id, hz, read_as, watts_to_dbm
from pytest_qcvn.rf.wording import Wording
from pytest_qcvn.sim.equipment.model import EquipmentModel, Surroundings
from pytest_qcvn.sim.knobs import Knobs
from pytest_qcvn.sim.scpi import SERIAL, Instrument
from pytest_qcvn.sim.signals import Component
from pytest_qcvn.sim.world import World

__all__ = [
    "ANALYZER",
    "FSW",
    "NORMAL",
    "NOTHING",
    "OPEN_SITE",
    "SERIAL",
    "UNMODULATED",
    "AdjacentChannelPower",
    "AllowedDistance",
    "Amperes",
    "Answer",
    "AntennaSize",
    "BadValue",
    "Band",
    "Basis",
    "Bench",
    "Burst",
    "BurstPower",
    "BurstScan",
    "CableLayout",
    "CarrierFrequency",
    "Celsius",
    "ChannelFilter",
    "Clause",
    "ColouredNoise",
    "Component",
    "Condition",
    "ConductedScan",
    "Criterion",
    "Date",
    "Declaration",
    "Degrees",
    "Detector",
    "Dialect",
    "Distance",
    "Driver",
    "Eirp",
    "Environment",
    "EquipmentModel",
    "Erp",
    "ErpScan",
    "FixtureLevel",
    "Flag",
    "FrequencyRange",
    "HField",
    "HeldScan",
    "Help",
    "Hertz",
    "InFixture",
    "Inconclusive",
    "Inspection",
    "Instrument",
    "Intermodulation",
    "Interpretation",
    "Judging",
    "KeyProblem",
    "Keying",
    "Knobs",
    "LevelAt",
    "Limit",
    "LimitLine",
    "LoopCurrent",
    "LoopScan",
    "MeanPower",
    "Method",
    "Metres",
    "Mode",
    "Model",
    "Modulation",
    "ModulationEdge",
    "MutedScan",
    "Need",
    "NotApplicable",
    "Observation",
    "OccupiedBandwidth",
    "Offset",
    "OnSite",
    "OperatingEdges",
    "OrBound",
    "OutOfBandPower",
    "PeakEnvelopePower",
    "PeakSync",
    "Percent",
    "Period",
    "Point",
    "PowerDensity",
    "Prepared",
    "Procedure",
    "PulseEirp",
    "PulsePower",
    "Quantity",
    "RadarCabinetScan",
    "RadarScan",
    "RadiatedPulse",
    "RadiatedScan",
    "Reached",
    "Reading",
    "ReferredField",
    "Regulation",
    "Rejection",
    "Role",
    "Scan",
    "ScanBelowLimit",
    "ScanSeries",
    "Scans",
    "Seconds",
    "Segment",
    "Selectivity",
    "Sensitivity",
    "Simulation",
    "Span",
    "Spectrum",
    "SpuriousResponses",
    "SquareMetres",
    "State",
    "StatedUncertainty",
    "Step",
    "Supply",
    "SupplyRamp",
    "Surroundings",
    "Switching",
    "Text",
    "TotalField",
    "Trace",
    "Transient",
    "Volts",
    "Watts",
    "Waveform",
    "Wording",
    "World",
    "about",
    "as_text",
    "asked",
    "at_least",
    "at_most",
    "between",
    "broadcast",
    "clause",
    "db",
    "dbm_to_watts",
    "done",
    "either",
    "extremes",
    "frequency_id",
    "grid",
    "hz",
    "in_any_of",
    "interpreted",
    "join",
    "limit_on",
    "measured_in",
    "named",
    "no_more_than",
    "one_of",
    "outside_range",
    "own_scan",
    "read_as",
    "read_frequency",
    "reason_of",
    "relative_to_site",
    "say",
    "subtract",
    "table",
    "watts_to_dbm",
    "within",
    "without",
    "words",
]
