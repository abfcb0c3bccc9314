format: 1
id: general-level-3
title: A gasketed cabinet or room
source: >-
  The emcrules project's own level, from no standard. It takes a good gasket on every seam, and honeycomb or fine
  mesh over every opening.
provenance: own
rules:
  - id: magnetic
    exposure: magnetic
    field: magnetic
    required: [[10 kHz, 40], [1 MHz, 70], [100 MHz, 70]]
  - id: electric
    exposure: electric
    field: electric
    required: [[10 kHz, 80], [10 MHz, 80], [100 MHz, 60]]
  - id: plane-wave  # both of its fields
    exposure: plane-wave
    required: [[10 kHz, 40], [1 MHz, 60], [100 MHz, 60]]
