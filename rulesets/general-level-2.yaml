format: 1
id: general-level-2
title: Close screws or a gasket
source: >-
  The emcrules project's own level, from no standard. It takes closely spaced screws or a gasket, and screened or
  divided openings.
provenance: own
rules:
  - id: magnetic
    exposure: magnetic
    field: magnetic
    required: [[10 kHz, 20], [1 MHz, 45], [100 MHz, 45]]
  - id: electric
    exposure: electric
    field: electric
    required: [[10 kHz, 60], [10 MHz, 60], [100 MHz, 40]]
  - id: plane-wave  # both of its fields
    exposure: plane-wave
    required: [[10 kHz, 20], [1 MHz, 40], [100 MHz, 40]]
