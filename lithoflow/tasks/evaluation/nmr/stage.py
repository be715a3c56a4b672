"""The stage that turns an NMR log into pore volumes and permeability."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from lithoflow.engine.declaration import Skip, TableKind
from lithoflow.engine.stage import WellStage
from lithoflow.engine.well import Interval, Well
from lithoflow.errors import InputError, counted, listed
from lithoflow.science import nmr
from lithoflow.science.arrays import Array
from lithoflow.storage.columns import FLAG, TEXT, Column
from lithoflow.tasks.evaluation.nmr import delivered
from lithoflow.tasks.evaluation.nmr.delivered import AGREEMENT, Bins, Unusable
from lithoflow.tasks.evaluation.nmr.settings import LAYOUT, SOURCE, USUAL_CUTOFF, NmrSettings, Role

_FEW = 0.02  # of the depths
_CLAY_T2 = 2  # ms
_T2_AGREEMENT = 0.1  # decades; coarse bins alone cost less


class Volumes(NamedTuple):
    """What an NMR log tells at each depth; missing where it does not."""

    total: Array
    clay: Array
    free: Array
    t2lm: Array


class Nmr(WellStage[NmrSettings]):
    """Divides NMR porosity into bound and free fluid, and gives permeability."""

    name = "nmr"
    order = 57
    settings = NmrSettings
    outputs = {
        "NMR_PHI": Column("fraction", "Total porosity by NMR"),
        "NMR_CLAY": Column("fraction", "Clay-bound water, below clay_cutoff"),
        "NMR_CAPILLARY": Column("fraction", "Capillary-bound water, between the two cut-offs"),
        "NMR_BOUND": Column("fraction", "Bound fluid, of clay and capillaries together"),
        "NMR_FREE": Column("fraction", "Free fluid, above cutoff"),
        "NMR_SWIRR": Column("fraction", "Irreducible water saturation of the total porosity"),
        "NMR_T2LM": Column("ms", "Logarithmic mean of T2"),
        "NMR_CUTOFF": Column("ms", "T2 between bound and free fluid"),
        "NMR_PERM_SDR": Column("mD", "Permeability by the SDR equation"),
        "NMR_PERM_COATES": Column("mD", "Permeability by the Timur-Coates equation"),
    }
    tables = {
        "nmr_bins": TableKind(
            "The bins of the T2 distribution.",
            {
                "CURVE": Column(TEXT, "The curve that holds the bin"),
                "T2_LOW": Column("ms", "Its lower edge"),
                "T2_HIGH": Column("ms", "Its upper edge"),
                "CUMULATIVE": Column(FLAG, "Whether the curve includes the bins before it"),
            },
        ),
        SOURCE: TableKind(
            "What was evaluated. It tells this stage's curves from inputs of the same names.",
            {"FROM_BINS": Column(FLAG, "The bins were used, and not the vendor's curves")},
            published=False,
        ),
    }

    def uses(self, settings: NmrSettings) -> Iterable[str]:
        unused = {"movable_water", *(() if settings.bins else ("cutoff", "clay_cutoff"))}
        return [key for key in NmrSettings.model_fields if key not in unused]

    def optional(self, settings: NmrSettings) -> Iterable[str]:
        return delivered.reads(settings)

    def compute(self, well: Well[NmrSettings]) -> None:
        for key in LAYOUT:
            if any(
                getattr(i.settings, key) != getattr(well.settings, key) for i in well.intervals()
            ):
                raise InputError(f"nmr's {key} cannot differ within a well. Set it under the well.")
        summary = delivered.summary(well)
        vendor = _of_vendor(summary, well.size)
        bins = _bins_if_usable(well, vendor)
        for interval in well.intervals():
            given = Volumes._make(values[interval.rows] for values in vendor)
            _write(interval, _of_bins(interval, bins) if bins else given)
        well.write_table(SOURCE, [{"FROM_BINS": float(bool(bins))}])
        if bins:
            _compare(well, vendor.total, may_be_effective="total" not in summary)
            _compare_t2(well, vendor.t2lm)
            rows = {"CURVE": bins.names, "T2_LOW": bins.edges[:-1], "T2_HIGH": bins.edges[1:]}
            flags = np.full(len(bins.names), float(bins.was_cumulative))
            well.write_table("nmr_bins", {**rows, "CUMULATIVE": flags})


def _of_vendor(summary: Mapping[Role, Array], size: int) -> Volumes:
    """Each volume from its own curve, or else from those that add up to it."""
    roles: tuple[Role, ...] = ("total", "effective", "clay", "capillary", "bound", "free", "t2lm")
    total, effective, clay, capillary, bound, free, t2lm = (
        summary.get(role, np.full(size, np.nan)) for role in roles
    )

    def first(*ways: Array) -> Array:
        return next((way for way in ways if not np.isnan(way).all()), ways[0])

    effective = first(effective, capillary + free)
    total = first(total, bound + free, effective + clay)
    clay = first(clay, total - effective, bound - capillary)
    effective = first(effective, total - clay)
    free = first(free, total - bound, effective - capillary)
    return Volumes(first(total, effective), clay, free, t2lm)


def _bins_if_usable(well: Well[NmrSettings], vendor: Volumes) -> Bins | None:
    """None where the vendor's curves are to be used. Raises Skip if there is nothing to use."""
    named, fault = well.settings.bins, ""
    if delivered.has_bins(well):
        try:
            return delivered.bins(well, vendor.total)
        except Unusable as unusable:
            fault = f"the bins are not used: {unusable}."
    if np.isnan(vendor.total).all():
        if fault:
            well.note("warning", fault)
        lack = f"there is no usable {listed(named)}" if named else "nmr names no bins"
        raise Skip(f"{lack}, and no vendor's NMR porosity is known by name (see nmr's curves)")
    text = f"The vendor's {', '.join(delivered.summary_names(well).values())} are used, at the "
    text += "vendor's cut-offs."
    if named and not fault:
        fault = f"there is no {listed(named)}; to confirm that, give this well `bins: []`."
    well.note("warning" if named else "assumed", f"{fault or 'nmr names no bins.'} {text}")
    return None


def _of_bins(interval: Interval[NmrSettings], bins: Bins) -> Volumes:
    values, edges = bins.porosities[interval.rows], bins.edges
    if is_assumed := interval.settings.cutoff is None:
        text = f"the T2 cut-off is sandstone's {USUAL_CUTOFF:g} ms. Carbonate's is nearer 92."
        interval.note("assumed", f"{text} Set nmr's cutoff.")
    cutoff = USUAL_CUTOFF if is_assumed else interval.value("cutoff")
    if np.any((cutoff <= edges[0]) | (cutoff >= edges[-1])):
        text = f"the cut-off is outside the bins, which span {edges[0]:.3g} to {edges[-1]:.4g} ms."
        interval.note("warning", f"{text} All the fluid then falls on one side of it.")
    if edges[0] > _CLAY_T2:
        text = f"the bins start at {edges[0]:.3g} ms, so NMR_PHI lacks most of the water of clay."
        interval.note("info", text)
    total = values.sum(axis=1)
    interval.write("NMR_CUTOFF", np.where(np.isnan(total), np.nan, cutoff))
    return Volumes(
        total,
        nmr.volume_below(values, edges, cutoff=np.minimum(interval.value("clay_cutoff"), cutoff)),
        total - nmr.volume_below(values, edges, cutoff=cutoff),
        nmr.log_mean(np.maximum(values, 0), bins.centres),
    )


def _write(interval: Interval[NmrSettings], volumes: Volumes) -> None:
    total, clay, free, t2lm = volumes
    wrong = (total < -AGREEMENT) | (total > 1) | (free > total + AGREEMENT)
    if count := np.count_nonzero(wrong):
        text = "the porosity is outside 0 to 1, or below the free fluid,"
        interval.note("warning", f"{text} at {counted(count, 'depth')}, left without a result.")
    if count := np.count_nonzero(total == 0):
        text = f"NMR_PHI is exactly 0 at {counted(count, 'depth')}, and is taken as measured."
        interval.note("assumed", f"{text} If the tool was off there, set them missing by an edit.")
    total = interval.clip("NMR_PHI", np.where(wrong, np.nan, total), 0, 1)
    free = interval.clip("NMR_FREE", free, 0, total)
    bound = total - free
    clay = interval.clip("NMR_CLAY", clay, 0, np.where(np.isnan(free), total, bound))
    sdr, coates = ({k: interval.value(f"{law}_{k}") for k in "amn"} for law in ("sdr", "coates"))
    least_bound = np.maximum(bound, interval.value("least_bound"))
    curves = {
        "NMR_PHI": total,
        "NMR_CLAY": clay,
        "NMR_CAPILLARY": bound - clay,
        "NMR_BOUND": bound,
        "NMR_FREE": free,
        "NMR_SWIRR": bound / total,
        "NMR_T2LM": np.where(wrong, np.nan, t2lm),
        "NMR_PERM_SDR": nmr.sdr(total, t2lm, **sdr),
        "NMR_PERM_COATES": nmr.timur_coates(total, free, least_bound, **coates),
    }
    for name, values in curves.items():
        interval.write(name, values)


def _compare(well: Well[NmrSettings], theirs: Array, *, may_be_effective: bool) -> None:
    """Warn if the bins do not add up to the vendor's porosity."""
    ours = well.output.curves
    excess = ours["NMR_PHI"] - theirs
    apart = abs(excess) > AGREEMENT
    if may_be_effective:
        apart &= abs(excess - ours["NMR_CLAY"]) > AGREEMENT
    if (count := apart.sum()) > _FEW * (known := np.count_nonzero(~np.isnan(excess))):
        well.note(
            "warning",
            f"at {count:,} of {known:,} depths the sum of the bins differs from the vendor's "
            f"porosity, typically by {np.median(excess[apart]):+.3f}. The bins are used: check "
            "that nmr's bins names them all, and their unit.",
        )


def _compare_t2(well: Well[NmrSettings], theirs: Array) -> None:
    """Warn if the bins' times do not give the vendor's T2LM."""
    decades = np.log10(well.output.curves["NMR_T2LM"] / theirs)
    if np.isfinite(decades).any() and abs(usual := np.nanmedian(decades)) > _T2_AGREEMENT:
        text = f"NMR_T2LM is typically {10**usual:.2f} times the vendor's. Check the bins' T2, and"
        well.note("warning", f"{text} that none is lost: free fluid and permeability rest on them.")
