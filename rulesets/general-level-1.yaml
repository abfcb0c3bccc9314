format: 1
id: general-level-1
title: A plain screwed metal box
source: >-
  The emcrules project's own level, from no standard. It is within reach of an aluminium box with a screwed lid
  and small openings.
provenance: own
rules:
  - id: magnetic
    exposure: magnetic
    field: magnetic
    required: [[10 kHz, 6], [1 MHz, 25], [100 MHz, 25]]
  - id: electric
    exposure: electric
    field: electric
    required: [[10 kHz, 40], [10 MHz, 40], [100 MHz, 20]]
  - id: plane-wave  # both of its fields
    exposure: plane-wave
    required: [[10 kHz, 6], [1 MHz, 20], [100 MHz, 20]]
