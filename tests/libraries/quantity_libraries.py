"""How Pint and astropy spell units and quantities, and how they say that units do not fit.

A *dimension* here is what a library's base units give: sorted pairs of a symbol and its exponent.
"""

import re

import astropy.units as u
import pint
import quantity_statements as statements

HEADER = """\
import math
from typing import Annotated

import numpy as np

from unitcheck import impunity
"""
# Both libraries read these alike. The units of a family fit each other, or look as if they did.
FAMILIES = {
    "length": ["m", "km", "cm", "mm", "nm", "au"],
    "time": ["s", "min", "hour", "ms", "day"],
    "mass": ["kg", "g", "t"],
    "area": ["m**2", "km**2", "cm*m"],
    "volume": ["m**3", "liter", "cm**3"],
    "speed": ["m/s", "km/hour", "cm/min"],
    "acceleration": ["m/s**2", "km/hour/s"],
    "force": ["N", "kN", "dyn", "kg*m/s**2"],
    "energy": ["J", "kW*hour", "erg", "eV", "N*m"],
    "power": ["W", "MW", "J/s", "V*A"],
    "pressure": ["Pa", "hPa", "bar", "N/mm**2"],
    "entropy": ["J/K", "kJ/K"],
    "voltage": ["V", "mV", "ohm*A"],
    "concentration": ["mol/liter", "mmol/m**3"],
    "rate": ["Hz", "kHz", "s**-1", "rad/s", "deg/min"],
    "angle": ["rad", "deg", "deg", "arcsec", "mrad"],
    "pure": ["percent", "km/m", "g/kg", "min/s"],
    "temperature": ["K", "K", "mK"],
}
NAME = re.compile(r"[A-Za-z_][\w.]*")


def families_with(**more):
    return {name: units + more.get(name, []) for name, units in FAMILIES.items()}


class Library:
    def __init__(self):
        self.namespace = {}
        exec(self.header, self.namespace)
        self.family_of = {
            self.dimension(self.quantity(1.0, eval(self.object(unit), self.namespace))): family
            for family, units in self.families.items()
            for unit in units
        }

    def object(self, unit):
        return NAME.sub(rf"{self.prefix}.\g<0>", unit)

    def is_unit_error(self, error):
        return isinstance(error, self.errors) or any(words in str(error) for words in self.words)


class Pint(Library):
    name = "pint"
    header = f"{HEADER}import pint\n\nureg = pint.UnitRegistry()\nQ_ = ureg.Quantity\n"
    prefix = "ureg"
    families = families_with(
        length=["ft", "inch", "mile"],
        mass=["lb"],
        speed=["knot", "mph"],
        pressure=["psi", "atm"],
        rate=["rpm"],
        angle=["turn"],
        pure=["dimensionless", "ppm"],
        temperature=["degC", "degC", "degC", "degF", "degR", "delta_degC", "delta_degF"],
    )
    constants = ("ureg.speed_of_light", "ureg.standard_gravity", "ureg.boltzmann_constant")
    constructors = ("Q_({n}, {unit})", "ureg.Quantity({n}, {unit})")
    products = ("{n} * {object}", "{n} * {object}", "{n} * ureg({text})", "({object}) * {n}")
    parsers = ("ureg({both})", "Q_({both})")
    readings = ("degC", "degF")
    magnitudes = ("{q}.magnitude", "{q}.m", "{q}.m_as({unit})")
    conversions = statements.PINT_CONVERSIONS
    calls = statements.PINT_CALLS
    errors = (pint.DimensionalityError, pint.OffsetUnitCalculusError)
    words = ("Cannot compare", "strict=True requires quantity")

    def quantity(self, number, unit):
        return self.namespace["Q_"](number, unit)

    def is_usable_quantity(self, value):
        """NumPy's functions can put a reading into a product, which Pint then cannot convert."""
        if not isinstance(value, pint.Quantity):
            return False
        units = dict(value.unit_items())
        readings = units.keys() & {"degree_Celsius", "degree_Fahrenheit"}
        return not readings or list(units.values()) == [1]

    def dimension(self, quantity):
        base = self.quantity(1.0, quantity.units).to_root_units()
        symbol = self.namespace["ureg"].get_symbol
        return tuple(sorted((symbol(name), power) for name, power in base.unit_items()))

    def text(self, unit):
        return repr(unit)

    def dimension_text(self, unit):
        return repr(str(self.quantity(1.0, unit).dimensionality).replace("dimensionless", "[]"))

    def number_in(self, quantity, unit):
        return quantity.m_as(unit)


class Astropy(Library):
    name = "astropy"
    header = f"{HEADER}import astropy.units as u\nfrom astropy import constants\n"
    prefix = "u"
    families = families_with(
        length=["imperial.ft", "imperial.mi", "pc", "AU", "Angstrom"],
        time=["yr"],
        mass=["imperial.lb", "M_sun"],
        speed=["imperial.kn"],
        angle=["hourangle", "mas"],
        pure=["one", "dimensionless_unscaled"],
        temperature=["K", "deg_C", "deg_C", "imperial.deg_F"],
    )
    constants = tuple(f"constants.{name}" for name in ["c", "G", "h", "k_B", "g0", "R_earth"])
    constructors = ("u.Quantity({n}, {unit})", "{n} << ({object})")
    products = ("{n} * {object}", "{n} * {object}", "{n} * u.Unit({unit})", "({object}) * {n}")
    parsers = ("u.Quantity({both})",)
    readings = ()
    magnitudes = ("{q}.value", "{q}.value", "{q}.to_value({unit})")
    conversions = statements.ASTROPY_CONVERSIONS
    calls = statements.ASTROPY_CALLS
    errors = (u.UnitsError, u.UnitTypeError)
    words = ("only dimensionless scalar quantities", "has no 'unit' attribute")

    def quantity(self, number, unit):
        return u.Quantity(number, unit)

    def is_usable_quantity(self, value):
        return isinstance(value, u.Quantity)

    def dimension(self, quantity):
        base = quantity.unit.decompose()
        return tuple(sorted(zip(map(str, base.bases), map(float, base.powers), strict=True)))

    def text(self, unit):
        """None for the units that astropy reads from no string."""
        is_only_an_object = re.search(r"imperial|deg_F|\bone\b|unscaled", unit)
        return None if is_only_an_object else repr(unit)

    def dimension_text(self, unit):
        return None

    def number_in(self, quantity, unit):
        return quantity.to_value(unit)
