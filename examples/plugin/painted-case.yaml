# A plastic case, sprayed inside with two coats of silver-copper paint. The kind `paint` comes from this folder:
#   pip install ./examples/plugin
#   emcrules check examples/plugin/painted-case.yaml
format: 1
name: Painted case
units: mm

enclosure:
  shape: box
  size: [200, 150, 80]
  wall: {kind: paint, rated_resistance: 0.05 ohm, thickness: 50 um}

protect:
  - {id: board, at: [0, 0, 0]}

rules: [iec-61587-3-level-1]
