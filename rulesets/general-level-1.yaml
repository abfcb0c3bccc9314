format: 1
id: general-level-1
title: The project's own level for a plain screwed metal box
source: >-
  The emcrules project's own level, from no standard.
  It is within reach of an aluminium box with a screwed lid and small openings.
provenance: own
rules:
  - id: magnetic
    exposure: magnetic
    field: magnetic
    required: [[10 kHz, 3], [1 MHz, 20], [100 MHz, 30]]
  - id: electric
    exposure: electric
    field: electric
    required: [[10 kHz, 30], [100 MHz, 30]]
  - id: plane-wave  # both of its fields
    exposure: plane-wave
    required: [[10 kHz, 3], [1 MHz, 20], [100 MHz, 30]]
