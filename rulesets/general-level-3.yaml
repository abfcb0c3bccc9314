format: 1
id: general-level-3
title: The project's own level for a gasketed cabinet or room
source: >-
  The emcrules project's own level, from no standard.
  It takes a very good gasket on every seam, and honeycomb or fine mesh over every opening.
provenance: own
rules:
  - id: magnetic
    exposure: magnetic
    field: magnetic
    required: [[10 kHz, 20], [1 MHz, 55], [100 MHz, 70]]
  - id: electric
    exposure: electric
    field: electric
    required: [[10 kHz, 70], [100 MHz, 70]]
  - id: plane-wave  # both of its fields
    exposure: plane-wave
    required: [[10 kHz, 20], [1 MHz, 55], [100 MHz, 70]]
