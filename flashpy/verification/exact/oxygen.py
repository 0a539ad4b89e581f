"""Oxygen diffusion through layers with first-order consumption, in metres and seconds.

The base is closed. Concentrations and flows are for a concentration of 1 at the surface.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from flashpy.arrays import Floats
from flashpy.verification.exact.laplace import invert

SOLUBILITY = 0.03


class Layer(NamedTuple):
    thickness: float
    porosity: float
    water: float
    consumption: float = 0.0

    @property
    def diffusion(self) -> float:
        air = self.porosity - self.water
        return (1.8e-5 * air ** (10 / 3) + SOLUBILITY * 2.5e-9 * self.water ** (10 / 3)) / self.porosity**2

    @property
    def capacity(self) -> float:
        return self.porosity - self.water + SOLUBILITY * self.water


def steady(layers: Sequence[Layer], depths: Floats) -> tuple[Floats, float]:
    """The concentrations and the flux in at the surface."""
    values = _response(layers, depths, 1e-20).real  # a rate of exactly 0 would divide 0 by 0
    return values[:-1], float(values[-1])


def transient(layers: Sequence[Layer], depths: Floats, time: float) -> tuple[Floats, float]:
    """The concentrations and the amount that has entered, from none at time 0."""
    concentrations = invert(lambda rate: _response(layers, depths, rate)[:-1] / rate, time)
    entered = invert(lambda rate: _response(layers, depths, rate)[-1:] / rate**2, time)
    return concentrations, float(entered[0])


def _response(layers: Sequence[Layer], depths: Floats, rate: complex) -> np.ndarray:
    """The Laplace transfer function: concentrations at the depths, then the flux at the surface."""
    values = np.ones(len(depths), complex)
    admittance = 0j  # flux over concentration, at the base and then at the top of each layer in turn
    bottom = sum(layer.thickness for layer in layers)
    for layer in reversed(layers):
        wave = np.sqrt(complex(layer.capacity * rate + layer.consumption) / layer.diffusion)
        own = layer.diffusion * wave
        reflection = (own - admittance) / (own + admittance)
        inside = np.clip(depths - (bottom - layer.thickness), 0, layer.thickness)
        echo = reflection * np.exp(-2 * wave * layer.thickness)
        reflected = reflection * np.exp(-wave * (2 * layer.thickness - inside))
        values *= (np.exp(-wave * inside) + reflected) / (1 + echo)
        admittance = own * (1 - echo) / (1 + echo)
        bottom -= layer.thickness
    return np.append(values, admittance)
