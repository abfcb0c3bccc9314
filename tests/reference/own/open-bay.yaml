format: 1
name: A cabinet with most of one face open, and a slot along an edge of another
units: mm
enclosure:
  shape: box
  size: [500, 700, 1100]
  wall: {kind: perfect, thickness: 0}
holes:
  - {id: bay, face: front, at: [0, 200], shape: rectangle, size: [400, 450]}
  - {id: slot, face: right, at: [300, -150], shape: rectangle, size: [20, 600]}
protect:
  - {id: p1, at: [0, 0, 0]}
  - {id: p2, at: [100, -250, 300]}
  - {id: p3, at: [150, 250, -300]}
exposures:
  - {id: wave, kind: plane-wave, direction: [-0.8, 0.6, 0], polarisation: [0.48, 0.64, 0.6]}
