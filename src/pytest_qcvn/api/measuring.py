"""The public names that bring in the bench, the drivers and the simulator. Import them from `pytest_qcvn.api`."""

from pytest_qcvn.bench.bench import Bench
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
from pytest_qcvn.methods.spectrum.density import PowerDensity
from pytest_qcvn.methods.spectrum.modulation_bandwidth import ModulationEdge
from pytest_qcvn.methods.spectrum.occupied_bandwidth import OccupiedBandwidth
from pytest_qcvn.methods.spectrum.operating_range import OperatingEdges
from pytest_qcvn.methods.spectrum.out_of_band import OutOfBandPower
from pytest_qcvn.methods.switching.max_hold_scan import HeldScan, MutedScan
from pytest_qcvn.methods.switching.supply_ramp import SupplyRamp
from pytest_qcvn.methods.switching.transients import Transient
from pytest_qcvn.sim.equipment.model import EquipmentModel, Surroundings
from pytest_qcvn.sim.knobs import Knobs
from pytest_qcvn.sim.scpi import SERIAL, Instrument
from pytest_qcvn.sim.signals import Component
from pytest_qcvn.sim.world import World

__all__ = [
    "ANALYZER",
    "FSW",
    "OPEN_SITE",
    "SERIAL",
    "AdjacentChannelPower",
    "AllowedDistance",
    "AntennaSize",
    "Bench",
    "BurstPower",
    "BurstScan",
    "CableLayout",
    "CarrierFrequency",
    "Component",
    "Condition",
    "ConductedScan",
    "Dialect",
    "Distance",
    "Driver",
    "Eirp",
    "EquipmentModel",
    "Erp",
    "ErpScan",
    "FixtureLevel",
    "HField",
    "HeldScan",
    "InFixture",
    "Inspection",
    "Instrument",
    "Intermodulation",
    "Knobs",
    "LevelAt",
    "LoopCurrent",
    "LoopScan",
    "MeanPower",
    "Method",
    "ModulationEdge",
    "MutedScan",
    "Need",
    "OccupiedBandwidth",
    "OnSite",
    "OperatingEdges",
    "OrBound",
    "OutOfBandPower",
    "PeakEnvelopePower",
    "PeakSync",
    "PowerDensity",
    "Prepared",
    "Procedure",
    "PulseEirp",
    "PulsePower",
    "RadarCabinetScan",
    "RadarScan",
    "RadiatedPulse",
    "RadiatedScan",
    "Reached",
    "ReferredField",
    "Rejection",
    "Role",
    "ScanBelowLimit",
    "ScanSeries",
    "Selectivity",
    "Sensitivity",
    "SpuriousResponses",
    "StatedUncertainty",
    "SupplyRamp",
    "Surroundings",
    "TotalField",
    "Transient",
    "World",
    "named",
    "relative_to_site",
]
