"""Units that users type, and the units in which each kind of figure is shown. Inside, all is SI."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from math import pi, sqrt

BAR = 1e5
PSI = 6894.757293
METRE_OF_WATER = 9806.65
MM = 1e-3
INCH = 0.0254
FOOT = 0.3048
LITRE = 1e-3
GALLON = 3.785411784e-3
MINUTE = 60.0
HOUR = 3600.0
LPM = LITRE / MINUTE
GPM = GALLON / MINUTE
K_METRIC = LPM / sqrt(BAR)

# What one of each unit is in SI, by dimension. Temperatures stay in degrees Celsius.
UNITS: dict[str, dict[str, float]] = {
    "length": {"m": 1, "cm": 0.01, "mm": MM, "dm": 0.1, "km": 1e3, "ft": FOOT, "in": INCH},
    "pressure": {
        "bar": BAR, "mbar": 100, "kPa": 1e3, "MPa": 1e6, "Pa": 1, "psi": PSI, "atm": 101325,
        "mH2O": METRE_OF_WATER, "mmH2O": METRE_OF_WATER * MM, "ftH2O": METRE_OF_WATER * FOOT,
    },
    "flow": {"l/min": LPM, "l/s": LITRE, "l/h": LITRE / HOUR, "m3/h": 1 / HOUR, "m3/s": 1, "gpm": GPM},
    "velocity": {"m/s": 1, "ft/s": FOOT},
    "area": {"m2": 1, "ft2": FOOT**2, "ha": 1e4},
    "volume": {"m3": 1, "l": LITRE, "gal": GALLON, "ft3": FOOT**3},
    "time": {"min": MINUTE, "h": HOUR, "s": 1},
    "density": {
        "mm/min": MM / MINUTE, "l/min/m2": MM / MINUTE, "l/s/m2": MM, "mm/h": MM / HOUR,
        "l/s/ha": LITRE / 1e4, "gpm/ft2": GPM / FOOT**2, "in/h": INCH / HOUR,
    },
    "line flow": {"l/min/m": LPM, "gpm/ft": GPM / FOOT},
    "K-factor": {"l/min/√bar": K_METRIC, "gpm/√psi": GPM / sqrt(PSI)},
    "Kv": {"m3/h": 1 / HOUR / sqrt(BAR), "gpm": GPM / sqrt(PSI)},
    "gradient": {"bar/m": BAR, "mbar/m": 100, "kPa/m": 1e3, "psi/ft": PSI / FOOT},
    "ratio": {"%": 0.01, "‰": 0.001, "m/m": 1, "cm/m": 0.01, "mm/m": 0.001, "in/ft": 1 / 12, "": 1},
    "power": {"kW": 1e3, "W": 1, "hp": 745.7, "Btu/h": 0.293071},
    "line power": {"W/m": 1, "Btu/h/ft": 0.293071 / FOOT},
    "mass": {"kg": 1, "lb": 0.45359237},
    "temperature": {"°C": 1},
    "temperature difference": {"K": 1, "°C": 1},
    "angle": {"°": pi / 180},
    "number": {"": 1},
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Unit:
    symbol: str
    in_si: float
    decimals: int


class Measure(Enum):
    """A kind of figure: dimension, suffix in the results file, then metric and US unit with decimals."""

    LENGTH = ("length", "m", "m", 2, "ft", 2)
    LEVEL = ("length", "m", "m", 3, "ft", 3)
    DIAMETER = ("length", "mm", "mm", 1, "in", 3)
    ROUGHNESS = ("length", "mm", "mm", 4, "in", 5)
    PRESSURE = ("pressure", "bar", "bar", 3, "psi", 2)
    WATER_PRESSURE = ("pressure", "kpa", "kPa", 1, "psi", 2)
    HEAD = ("pressure", "mh2o", "mH2O", 2, "ftH2O", 2)
    FLOW = ("flow", "lpm", "l/min", 1, "gpm", 2)
    WATER_FLOW = ("flow", "ls", "l/s", 3, "gpm", 2)
    SMALL_FLOW = ("flow", "lh", "l/h", 1, "gpm", 3)
    VELOCITY = ("velocity", "ms", "m/s", 2, "ft/s", 2)
    AREA = ("area", "m2", "m2", 1, "ft2", 0)
    VOLUME = ("volume", "m3", "m3", 1, "gal", 0)
    SMALL_VOLUME = ("volume", "l", "l", 1, "gal", 2)
    DURATION = ("time", "min", "min", 0, "min", 0)
    SECONDS = ("time", "s", "s", 0, "s", 0)
    HOURS = ("time", "h", "h", 1, "h", 1)
    DENSITY = ("density", "mm_min", "mm/min", 2, "gpm/ft2", 3)
    RAIN = ("density", "ls_m2", "l/s/m2", 4, "in/h", 2)
    LINE_FLOW = ("line flow", "lpm_m", "l/min/m", 1, "gpm/ft", 2)
    K_FACTOR = ("K-factor", "lpm_bar05", "l/min/√bar", 1, "gpm/√psi", 2)
    KV = ("Kv", "m3h", "m3/h", 2, "gpm", 2)
    GRADIENT = ("gradient", "mbar_m", "mbar/m", 2, "psi/ft", 4)
    WATER_GRADIENT = ("gradient", "kpa_m", "kPa/m", 3, "psi/ft", 4)
    SLOPE = ("ratio", "percent", "%", 2, "%", 2)
    PERCENT = ("ratio", "percent", "%", 0, "%", 0)
    POWER = ("power", "kw", "kW", 1, "hp", 1)
    HEAT = ("power", "w", "W", 0, "Btu/h", 0)
    LINE_HEAT = ("line power", "w_m", "W/m", 1, "Btu/h/ft", 1)
    MASS = ("mass", "kg", "kg", 0, "lb", 0)
    TEMPERATURE = ("temperature", "c", "°C", 0, "°C", 0)
    TEMPERATURE_DROP = ("temperature difference", "k", "K", 1, "K", 1)
    NUMBER = ("number", "", "", 2, "", 2)
    COUNT = ("number", "", "", 0, "", 0)

    def __init__(
        self, dimension: str, suffix: str, metric: str, metric_decimals: int, us: str, us_decimals: int
    ) -> None:
        self.dimension = dimension
        self.suffix = suffix
        self.metric = Unit(metric, UNITS[dimension][metric], metric_decimals)
        self.us = Unit(us, UNITS[dimension][us], us_decimals)

    def of(self, value: float) -> Quantity:
        return Quantity(float(value), self)


@dataclass(frozen=True, slots=True)
class Quantity:
    """An SI value that knows how it is shown."""

    value: float
    measure: Measure
