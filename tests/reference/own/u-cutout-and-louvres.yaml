format: 1
name: A U-shaped cut-out beside an edge and five louvres, in a thick wall, lit obliquely
units: mm
enclosure:
  shape: box
  size: [260, 180, 140]
  wall: {kind: perfect, thickness: 3}
holes:
  - id: clip
    face: top
    at: [75, -45]
    shape: polygon
    points: [[-30, -20], [30, -20], [30, 20], [20, 20], [20, -10], [-20, -10], [-20, 20], [-30, 20]]
  - {id: louvres, face: front, at: [-50, 0], shape: rectangle, size: [60, 8], array: {count: [1, 5], pitch: [0, 16]}}
protect:
  - {id: p1, at: [0, 0, 0]}
  - {id: p2, at: [75, -45, 40]}
  - {id: p3, at: [-50, -60, 10]}
exposures:
  - {id: wave, kind: plane-wave, direction: [0.6, 0.64, -0.48], polarisation: [0, 0.6, 0.8]}
