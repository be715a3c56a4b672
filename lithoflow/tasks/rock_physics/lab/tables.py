"""The tables that the lab stage publishes."""

from lithoflow.engine.declaration import TableKind
from lithoflow.storage.columns import FLAG, TEXT, Column

_PLUG = {"PLUG": Column(TEXT, "Plug")}
_MINERAL = {"MINERAL": Column(TEXT, "Candidate mineral, mixed with the plug's clay")}
_METHOD = {"METHOD": Column(TEXT, "Model of fluid substitution")}
_PRESSURE = {"PRESSURE": Column("MPa", "Effective pressure")}
_MEASUREMENT = {**_PLUG, **_PRESSURE, "STATE": Column(TEXT, "dry or saturated")}
_TRACE = {**_MEASUREMENT, "WAVE": Column(TEXT, "p, s or s2")}
_PREDICTED = {
    "VP": Column("m/s", "Predicted P velocity"),
    "VS": Column("m/s", "Predicted S velocity"),
}

TABLES = {
    "lab_plugs": TableKind(
        "Each plug's properties, as given or derived.",
        {
            **_PLUG,
            "LENGTH": Column("mm", "Length"),
            "DIAMETER": Column("mm", "Diameter"),
            "POROSITY": Column("fraction", "Porosity"),
            "GRAIN_DENSITY": Column("g/cm3", "Grain density"),
            "DRY_DENSITY": Column("g/cm3", "Bulk density with empty pores"),
            "SATURATED_DENSITY": Column("g/cm3", "Bulk density as measured saturated"),
            "CLAY": Column("fraction", "Clay's share of the solid"),
            "SW": Column("fraction", "Water saturation as measured saturated"),
            "PERM": Column("mD", "Permeability"),
            "TORTUOSITY": Column("", "Tortuosity, as used for Biot"),
            "BIOT_FREQUENCY": Column("Hz", "Far above this, Biot's high-frequency limit holds"),
        },
    ),
    "lab_picks": TableKind(
        "The first arrival on each waveform.",
        {
            **_TRACE,
            "TIME": Column("us", "Arrival time, with the system delay"),
            "TIME_SD": Column("us", "Its uncertainty: how long the onset takes to become clear"),
            "VELOCITY": Column("m/s", "Length over the time less the system delay"),
        },
    ),
    "lab_traces": TableKind(
        "Each waveform, thinned for drawing.",
        {
            **_TRACE,
            "TIME": Column("us", "Time"),
            "AMPLITUDE": Column("", "Amplitude, over the trace's largest"),
        },
    ),
    "lab_moduli": TableKind(
        "Measured velocities and dynamic moduli of each plug, pressure and state.",
        {
            **_MEASUREMENT,
            "VP": Column("m/s", "P velocity"),
            "VS": Column("m/s", "S velocity: the mean of the polarisations"),
            "VP_SD": Column("m/s", "Uncertainty of VP from its pick"),
            "VS_SD": Column("m/s", "Uncertainty of VS from its picks"),
            "DENSITY": Column("g/cm3", "Bulk density"),
            "BULK": Column("GPa", "Bulk modulus"),
            "SHEAR": Column("GPa", "Shear modulus"),
            "YOUNG": Column("GPa", "Young's modulus"),
            "POISSON": Column("", "Poisson's ratio"),
            "SHEAR_CHANGE": Column("fraction", "Saturated over dry shear modulus, less 1"),
        },
    ),
    "lab_models": TableKind(
        "Each model's saturated velocities, from the dry ones, against the measured.",
        {
            **_PLUG,
            **_MINERAL,
            **_METHOD,
            **_PRESSURE,
            **_PREDICTED,
            "VP_MEASURED": Column("m/s", "Measured saturated P velocity"),
            "VS_MEASURED": Column("m/s", "Measured saturated S velocity"),
            "VP_ERROR": Column("fraction", "Predicted over measured P velocity, less 1"),
            "VS_ERROR": Column("fraction", "Predicted over measured S velocity, less 1"),
            "N": Column("", "The n in use, fitted to the plug's other pressures"),
            "FLAG": Column(TEXT, "Why there is no prediction"),
        },
    ),
    "lab_fits": TableKind(
        "Müller-Sahay's n, fitted to all of a plug's pressures.",
        {
            **_PLUG,
            **_MINERAL,
            "MINERAL_BULK": Column("GPa", "Bulk modulus of the solid"),
            "N": Column("", "Effective pressure coefficient for porosity; Gassmann's is 1"),
            "N_MAX": Column("", "Its upper bound; the lower is 0"),
            "AT_BOUND": Column(FLAG, "The best n is a bound, so the model cannot fit"),
            "PRESSURES": Column("count", "Pressures in the fit"),
            "VP_RMS": Column("fraction", "Rms error of Vp at those pressures, which flatters"),
        },
    ),
    "lab_n_curves": TableKind(
        "Müller-Sahay's saturated Vp, from the dry plug, for each of n_values and the fitted n.",
        {
            **_PLUG,
            **_MINERAL,
            "N": Column("", "Effective pressure coefficient for porosity"),
            "FITTED": Column(FLAG, "This is the n of lab_fits"),
            **_PRESSURE,
            "VP": Column("m/s", "Predicted P velocity; missing where N is above its bound"),
        },
    ),
    "lab_ranking": TableKind(
        "The models' errors for each mineral, at each pressure and over all.",
        {
            **_MINERAL,
            "PRESSURE": Column("MPa", "Effective pressure; missing for all pressures together"),
            **_METHOD,
            "RANK": Column("", "By SCORE; 1 is best"),
            "SCORE": Column("fraction", "Rms error of Vp and Vs, where every ranked model has one"),
            "COMPARED": Column("count", "Measurements in SCORE"),
            "SAMPLES": Column("count", "Measurements that this model predicts"),
            "FLAGGED": Column("count", "Measurements that it does not"),
            "VP_RMS": Column("fraction", "Rms error of Vp over SAMPLES"),
            "VP_BIAS": Column("fraction", "Mean error of Vp; negative is too slow"),
            "VS_RMS": Column("fraction", "Rms error of Vs over SAMPLES"),
            "VS_BIAS": Column("fraction", "Mean error of Vs"),
        },
    ),
    "lab_saturation": TableKind(
        "Predicted velocities over pressure and water saturation.",
        {
            **_PLUG,
            **_MINERAL,
            **_METHOD,
            "MIXING": Column(TEXT, "How water and gas are mixed"),
            "FRAME": Column(TEXT, "measured dry, or inferred from the saturated plug"),
            **_PRESSURE,
            "SW": Column("fraction", "Water saturation"),
            **_PREDICTED,
        },
    ),
}
