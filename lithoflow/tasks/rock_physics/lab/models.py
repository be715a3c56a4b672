"""One plug, taken to be of one mineral, under the four models."""

from collections.abc import Iterator
from functools import cached_property
from typing import get_args

import numpy as np

from lithoflow.science import elastic, poroelasticity, substitution
from lithoflow.science.arrays import Array, Mask, Values
from lithoflow.science.fluids import Mixing
from lithoflow.science.substitution import Frame, Model, Pores
from lithoflow.tasks.rock_physics.lab.plugs import Properties, pore_fluid
from lithoflow.tasks.rock_physics.lab.settings import LabSettings
from lithoflow.tasks.rock_physics.lab.velocities import Block, Series

MODELS: tuple[Model, ...] = get_args(Model)
TOO_STIFF = "the dry plug is stiffer than this mineral allows"
"""The one reason for having no prediction that holds for every model alike."""

# Uniformly mixed gas softens a rock at once, so the steps are finer near full saturation.
_SATURATIONS = np.array([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 1])


class Candidate:
    """A plug and a mineral that it may be made of."""

    def __init__(
        self,
        name: str,
        mineral: str,
        plug: Properties,
        series: tuple[Series, Series],
        settings: LabSettings,
    ) -> None:
        self.label = {"PLUG": name, "MINERAL": mineral}
        self.dry, self.wet = series
        self.settings = settings
        known, clay = settings.known_minerals(), float(np.nan_to_num(plug.clay))
        solid = elastic.mixed_bulk(
            (1 - clay, clay), (known[mineral], known["clay"]), settings.mineral_mixing
        )
        self.pores = Pores(plug.porosity, solid, plug.tortuosity)
        self.fluid = pore_fluid(settings, plug.sw)
        self.frame = Frame(*elastic.dynamic_moduli(*self.dry.rock), plug.dry_density)
        self.has_frame: Mask = ~np.isnan(self.frame.bulk)
        self.possible = substitution.is_possible(self.frame, self.pores)
        self.fitted: Mask = self.possible & ~np.isnan(self.wet.vp)

    @cached_property
    def _fits(self) -> Array:
        """The n of all pressures, and then for each pressure the n of the others."""
        count = len(self.fitted)
        included = np.vstack([np.ones(count, bool), ~np.eye(count, dtype=bool)]) & self.fitted
        return substitution.fit_n(self.frame, self.wet.vp, self.fluid, self.pores, included)

    def fit(self) -> Iterator[Block]:
        """Its row of ``lab_fits``, if n can be fitted."""
        if np.isnan(n := self._fits[0]):
            return
        limit = float(self.pores.mineral / self.fluid.bulk)
        rock = substitution.saturate("muller_sahay", self.frame, self.fluid, self._pores(n))
        errors = np.asarray(rock.vp / self.wet.vp - 1)[self.fitted]
        yield {
            **self.label,
            "MINERAL_BULK": self.pores.mineral,
            "N": n,
            "N_MAX": limit,
            "AT_BOUND": float(n == 0 or np.isclose(n, limit)),
            "PRESSURES": len(errors),
            "VP_RMS": np.sqrt(np.mean(errors**2)),
        }

    def predictions(self) -> Iterator[Block]:
        """Its rows of ``lab_models``. No prediction has seen the measurement that it is for."""
        pores = self._pores(self._fits[1:])
        for model in MODELS:
            rock = substitution.saturate(model, self.frame, self.fluid, pores)
            columns = {
                "PRESSURE": self.dry.pressure,
                "VP": rock.vp,
                "VS": rock.vs,
                "VP_MEASURED": self.wet.vp,
                "VS_MEASURED": self.wet.vs,
                "VP_ERROR": rock.vp / self.wet.vp - 1,
                "VS_ERROR": rock.vs / self.wet.vs - 1,
                "N": np.where(self._uses_n(model), pores.n, np.nan),
                "FLAG": np.where(np.isnan(rock.vp), self._reason(model, pores), np.array(None)),
            }
            block = {key: np.asarray(values)[self.has_frame] for key, values in columns.items()}
            yield {**self.label, "METHOD": model, **block}

    def n_curves(self) -> Iterator[Block]:
        """Its rows of ``lab_n_curves``."""
        trials = [(float(n), False) for n in sorted(set(self.settings.n_values))]
        if not np.isnan(best := self._fits[0]):
            trials.append((best, True))
        for n, fitted in trials:
            rock = substitution.saturate("muller_sahay", self.frame, self.fluid, self._pores(n))
            yield {
                **self.label,
                "N": n,
                "FITTED": float(fitted),
                "PRESSURE": self.dry.pressure[self.possible],
                "VP": np.asarray(rock.vp)[self.possible],
            }

    def surfaces(self) -> Iterator[Block]:
        """Its rows of ``lab_saturation``, from the dry frame or else the drained saturated plug."""
        sw = _SATURATIONS[:, None]
        for model in MODELS:
            pores = self._pores(self._fits[0])
            drained = substitution.drain(model, self.wet.rock, self.fluid, pores)
            pairs = zip(self.frame, drained, strict=True)
            frame = Frame(*(np.where(self.has_frame, *pair) for pair in pairs))
            for mixing in get_args(Mixing):
                fluid = pore_fluid(self.settings, sw, mixing)
                rock = substitution.saturate(model, frame, fluid, pores)
                kept = ~np.isnan(rock.vp)
                columns = {
                    "FRAME": np.where(self.has_frame, "measured", "inferred"),
                    "PRESSURE": self.dry.pressure,
                    "SW": sw,
                    "VP": rock.vp,
                    "VS": rock.vs,
                }
                block = {key: np.broadcast_to(v, kept.shape)[kept] for key, v in columns.items()}
                yield {**self.label, "METHOD": model, "MIXING": mixing, **block}

    def _pores(self, n: Values) -> Pores:
        modulus: Values | None = self.settings.pore_modulus
        if modulus is None:
            with np.errstate(divide="ignore"):
                modulus = poroelasticity.pore_modulus(
                    self.frame.bulk, mineral=self.pores.mineral, porosity=self.pores.porosity, n=n
                )
        return self.pores._replace(n=n, modulus=modulus)

    def _uses_n(self, model: Model) -> bool:
        from_n = model == "brown_korringa" and self.settings.pore_modulus is None
        return from_n or model == "muller_sahay"

    def _reason(self, model: Model, pores: Pores) -> Array:
        reasons = {
            TOO_STIFF: ~self.possible,
            "no other pressure to fit n to": self._uses_n(model) & np.isnan(pores.n),
            "no tortuosity": (model == "biot") & np.isnan(pores.tortuosity),
            "the pore modulus is near or below the fluid's": (model == "brown_korringa")
            & substitution.is_singular(pores, self.fluid),
        }
        return np.select(
            np.broadcast_arrays(*reasons.values()), list(reasons), "outside the elastic bounds"
        )
