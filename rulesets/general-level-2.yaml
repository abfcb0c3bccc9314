format: 1
id: general-level-2
title: The project's own level for close screws or a gasket
source: >-
  The emcrules project's own level, from no standard.
  It takes closely spaced screws or a gasket, and openings that are small or screened.
provenance: own
rules:
  - id: magnetic
    exposure: magnetic
    field: magnetic
    required: [[10 kHz, 10], [1 MHz, 35], [100 MHz, 45]]
  - id: electric
    exposure: electric
    field: electric
    required: [[10 kHz, 45], [100 MHz, 45]]
  - id: plane-wave  # both of its fields
    exposure: plane-wave
    required: [[10 kHz, 10], [1 MHz, 35], [100 MHz, 45]]
