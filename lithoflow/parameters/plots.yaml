# The report's own plots. A project declares its plots in the same way, under `plots`.
tracks:
  Gamma ray, hole:
    width: 1.2
    scale: [[6, 0], [16, 26, 46]]
    holds: 90
    curves:
      - {curve: SP, scale: auto, colour: purple}
      - {curve: BS, colour: grey, line: dashed, fill: CALI, fill_colour: "#f3d9c4"}
      - {curve: CALI, colour: brown}
      - {curve: GR, scale: [0, [150, 200, 300, 500, 1000]], colour: green}
  Resistivity:
    width: 1.2
    scale: [[0.2, 0.02], [2000, 20000]]
    log: true
    curves:
      - {curve: RXO, colour: grey}
      - {curve: RSHAL, colour: orange}
      - {curve: RMED, colour: blue}
      - {curve: RT, colour: red}
  Density, neutron:
    width: 1.3
    overlay: delivered_porosity
    curves:
      - {curve: DRHO, scale: [-0.75, 0.25], colour: "#8a949f"}
      - {curve: NPHI, scale: [0.45, -0.15], colour: blue, line: dashed, fill: RHOB, fill_colour: "#dfe2d8"}
      - {curve: RHOB, scale: [1.95, 2.95], colour: red, fill: NPHI, fill_colour: "#f7e06e"}
  Sonic:
    width: 0.9
    curves:
      - {curve: PEF, scale: [0, [10, 20]], holds: 90, colour: orange}
      - {curve: DTS, scale: [[340, 540], 40], holds: 90, colour: grey}
      - {curve: DT, scale: [[140, 240], 40], holds: 90, colour: purple}
  T2:
    needs: NMR_T2LM
    width: 1.3
    scale: [[0.3, 0.1], [3000, 10000]]
    log: true
    overlay: t2
    curves:
      - {curve: NMR_CUTOFF, colour: red, line: dashed, label: Cut-off}
      - {curve: NMR_T2LM, colour: black, label: T2 log mean}
  NMR fluids:
    needs: NMR_PHI
    scale: [[0.2, 0.3, 0.4, 0.5], 0]
    holds: 99.5
    curves:
      - {curve: NMR_PHI, line: none, fill: NMR_BOUND, fill_colour: "#fbf1bd"}
      - {curve: NMR_BOUND, colour: blue, fill: right, fill_colour: "#bcdcf5", label: Bound}
      - {curve: NMR_CLAY, colour: "#596048", fill: right, fill_colour: "#c3c8b8", label: Clay-bound}
      - {curve: NMR_PHI, colour: black, label: NMR porosity}
  Lithology: {curves: LITH, width: 0.75}
  Core: {curves: DESCRIBED_ROCK, width: 0.9}
  Minerals: {curves: V_*, stack: true, width: 0.9}
  Shale:
    width: 0.75
    unless: Minerals
    scale: [0, 1]
    curves:
      - {curve: VSH, colour: "#596048", fill: left, fill_colour: "#c3c8b8"}
      - {curve: REFERENCE_VSH, colour: red, line: dashed, label: Reference VSH}
      - {curve: VSH, line: none, fill: right, fill_colour: "#fbf1bd"}
  Porosity:
    width: 1.1
    scale: [[0.2, 0.3, 0.4, 0.5], 0]
    holds: 99.5
    overlay: core_porosity
    curves:
      - {curve: net PHIE, line: none, fill: net BVW, fill_colour: "#d3ebd7"}
      - {curve: pay PHIE, line: none, fill: net BVW, fill_colour: "#6dbb7b"}
      - {curve: net BVW, line: none, fill: right, fill_colour: "#bcdcf5"}
      - {curve: PHIE_P10, line: none, fill: PHIE_P90, fill_colour: "#1d273338"}
      - {curve: PHIT, colour: "#8a949f", label: "PHIT, total"}
      - {curve: PHIFRAC, colour: orange}
      - {curve: REFERENCE_PHIT, colour: red, line: dashed, label: Reference PHIT}
      - {curve: REFERENCE_PHIE, colour: purple, line: dashed, label: Reference PHIE}
      - {curve: PHIE, colour: black}
  Source: {curves: Porosity from, width: 0.5}
  Permeability:
    scale: [0.01, [10000, 100000]]
    log: true
    overlay: core_permeability
    curves:
      - {curve: PERM_LOW, line: none, fill: PERM_HIGH, fill_colour: "#e6d9f3"}
      - {curve: REFERENCE_PERM, colour: red, line: dashed, label: Reference PERM}
      - {curve: NMR_PERM_SDR, colour: orange, label: SDR}
      - {curve: NMR_PERM_COATES, colour: teal, label: Timur-Coates}
      - {curve: PERM, colour: purple}
  Saturation:
    scale: [1, 0]
    overlay: saturation_methods
    curves:
      - {curve: net SW, line: none, fill: left, fill_colour: "#d3ebd7"}
      - {curve: SW_P10, line: none, fill: SW_P90, fill_colour: "#1d273338"}
      - {curve: SXO, colour: "#8a949f"}
      - {curve: REFERENCE_SW, colour: red, line: dashed, label: Reference SW}
      - {curve: SW, colour: blue}
  Sw from height:
    needs: SW_HEIGHT
    scale: [1, 0]
    curves:
      - {curve: SW_HEIGHT_P10, line: none, fill: SW_HEIGHT_P90, fill_colour: "#1d273338"}
      - {curve: SW, colour: blue}
      - {curve: SW_HEIGHT, colour: orange}
  Sw difference:
    width: 0.8
    curves: {curve: SW_HEIGHT_DIFF, scale: [1, -1], colour: purple, label: Log less height}
  Fractures:
    width: 0.7
    curves: {curve: FRAC_SCORE, scale: [0, 1], colour: brown, label: Evidence, fill: left, fill_colour: "#f0b878"}
  Screened: {curves: Not counted, width: 0.65}
  Net: {curves: {curve: NET, colour: yellow}}
  Reference net: {curves: {curve: REFERENCE_NET, colour: "#efd777"}}
  Pay: {curves: {curve: PAY, colour: green}}
  Reference pay: {curves: {curve: REFERENCE_PAY, colour: "#6dbb7b"}}
  Movable water: {curves: {curve: NMR_WET, colour: blue}}
  Suspect: {curves: {curve: SUSPECT, colour: orange}, flag: true}
  Bad hole: {curves: {curve: BAD_HOLE, colour: red}}
  Fractured: {curves: {curve: FRAC_FLAG, colour: orange}}

  Spectral gamma ray:
    view: detail
    curves:
      - {curve: POTA, scale: [0, [0.02, 0.05, 0.1, 2, 5, 10]], colour: red}
      - {curve: THOR, scale: [0, [5, 10, 20, 40]], colour: blue}
      - {curve: URAN, scale: [0, [5, 10, 20, 40]], colour: green, fill: left}
  Dipmeter pads:
    view: detail
    curves: [FC1, FC2, FC3, FC4, PAD1, PAD2, PAD3, PAD4]
  Dipmeter calipers:
    view: detail
    scale: [[6, 0], [16, 26, 46]]
    holds: 90
    curves:
      - {curve: CAL1, colour: brown}
      - {curve: CAL2, colour: blue}
      - {curve: C13, colour: brown}
      - {curve: C24, colour: blue}
      - {curve: C1, colour: brown, fill: C2, fill_colour: "#f3d9c4"}
      - {curve: C2, colour: blue, fill: C1, fill_colour: "#f3d9c4"}
  Dipmeter rotation:
    view: detail
    scale: [0, 360]
    curves: [{curve: RB, colour: grey}, {curve: P1AZ, colour: purple}]
  Sonic porosity:
    view: detail
    needs: PHIS
    scale: [[0.2, 0.3, 0.4, 0.6], 0]
    curves:
      - {curve: PHIT, colour: black, fill: PHIS, fill_colour: "#f0b878"}
      - {curve: PHIS, colour: purple}
  Rasmus m:
    view: detail
    curves: {curve: M_RASMUS, scale: [1, 3], colour: brown}
  Movable oil:
    view: detail
    needs: MOVABLE
    scale: [1, 0]
    curves:
      - {curve: net SXO, line: none, fill: left, fill_colour: "#6dbb7b"}
      - {curve: net SXO, line: none, fill: net SW, fill_colour: "#f3c98b"}
      - {curve: SXO, colour: grey}
      - {curve: SW, colour: blue}
  Permeability models:
    view: detail
    width: 1.5
    needs: PERM_BY_*
    scale: [0.01, [10000, 100000]]
    log: true
    overlay: core_permeability
    curves: [PERM_BY_*, {curve: PERM, colour: black, line: dashed}]

histograms:
  Gamma ray:
    x: {curve: GR, scale: [0, [100, 150, 200, 300, 500, 1000]]}
    overlay: shale_picks
  Porosity:
    x: {curve: PHIE, scale: [0, [0.1, 0.2, 0.3, 0.4, 0.6]], label: Porosity}
    needs: PHIS
    compare: [PHIT, PHIS]
    bins: 40
  Apparent water resistivity:
    x: {curve: RWA, log: true, label: Rwa at formation temperature}
    where: &clean (missing(VSH) or VSH < 0.3) and PHIE > 0.01 and RT > 0
    overlay: water_resistivity
    caption: In a water leg Rwa gathers at Rw; hydrocarbon reads higher.
  Probability plot of √P:
    x: {curve: sqrt(PPW_P), label: "√P, with P in Ω·m"}
    where: PPW_P > 0
    probability: true
    overlay: ppw
    caption: Water-bearing samples fall on a straight line. Hydrocarbon lies above its break.

crossplots:
  Density and neutron:
    x: &neutron {curve: NPHI, scale: [-0.08, 0.6], label: "NPHI, limestone scale"}
    y: {curve: RHOB, scale: [3.05, 1.8]}
    overlay: density_neutron
    caption: Lines are for fresh water and a generic neutron tool, marked in percent porosity.
  Sonic and neutron:
    x: *neutron
    y: {curve: DT, scale: [40, [120, 160, 200]]}
    overlay: sonic_neutron
    caption: Lines are Wyllie's, marked in percent porosity. Vugs and fractures move points right.
  M-N:
    x: {curve: MN_N, scale: [0.35, 0.8], label: N}
    y: {curve: MN_M, scale: [0.5, 1], label: M}
    overlay: m_n
    caption: Secondary porosity moves points up, gas up and to the right, and shale down.
  Matrix identification (MID):
    x: {curve: DTMAA, scale: [35, 70], label: Apparent matrix transit time}
    y: {curve: RHOMAA, scale: [3.1, 2.5], label: Apparent matrix density}
    overlay: mid
    caption: The ring is the matrix used for porosity.
  Matrix fit, density:
    needs: matrix_fit
    x: &resistivity {curve: RT, log: true, scale: [[1, 0.1], [10000, 100000]]}
    y: {curve: RHOB, scale: [[2.2, 1.9], 3]}
    where: &fitted (missing(GR) or GR < 60) and (missing(BAD_HOLE) or BAD_HOLE == 0)
    overlay: density_fit
    caption: &fit Water-bearing rock nears its matrix as RT rises. A cross is the reading of the line in log RT.
  Matrix fit, sonic:
    needs: matrix_fit
    x: *resistivity
    y: {curve: DT, scale: [[80, 110, 140], 40]}
    where: *fitted
    overlay: sonic_fit
    caption: *fit
  Pickett:
    x: {curve: RT, log: true, scale: [[0.1, 0.01], [100, 1000, 10000, 100000]]}
    y: {curve: PHIE, log: true, scale: [0.01, 1]}
    where: *clean
    overlay: pickett
    caption: "Archie's lines for the values in force: dashed is Sw 0.5, dotted 0.25."
  Hingle: {x: PHIE, y: RT, where: *clean, overlay: hingle}
  Rasmus's m and saturation:
    x: {curve: M_RASMUS, scale: [1, [2.5, 3, 4]], label: Rasmus's m}
    y: {curve: SW, scale: [0, 1.05]}
    colour: PHIFRAC
    caption: Fractures lower m, and with it the computed saturation.
