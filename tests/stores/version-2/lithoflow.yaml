version: 1
name: Synthetic
store: store
wells:
  A: {logs: A.las}
parameters:
  shale: {method: linear, gr_clean: 20, gr_shale: 120}
  porosity: {method: density, matrix_density: 2.65, fluid_density: 1}
  saturation: {method: archie, rw: 0.04, a: 1, m: 2, n: 4}
