format: 1
name: A long flat case whose hatch is held at two points, through the resonance of its longer span
units: mm
enclosure:
  shape: box
  size: [1200, 700, 250]
  wall: {kind: perfect, thickness: 0}
  q: 1.0e+6
seams:
  - id: hatch
    face: top
    path: [[-450, -220], [350, -220], [350, 220], [-450, 220]]
    closed: true
    gap: 12
    fasteners: {positions: [150, 650], width: 40, resistance: 0}
protect:
  - {id: p1, at: [0, 0, 0]}
  - {id: p2, at: [200, 200, 50]}
  - {id: p3, at: [520, -280, -60]}
exposures:
  - {id: wave, kind: plane-wave, direction: [0, 0.6, -0.8], polarisation: [0, 0.8, 0.6]}
