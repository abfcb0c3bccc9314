format: 1
name: A room with a door and a hatchway, above its first resonances. Its contents have Q = 20 at 80 MHz
units: mm
enclosure:
  shape: box
  size: [4000, 3000, 2500]
  wall: {kind: perfect, thickness: 0}
  q: 20
holes:
  - {id: hatchway, face: back, at: [600, 300], shape: rectangle, size: [250, 250]}
seams:
  - id: door
    face: front
    path: [[-1400, -1000], [-500, -1000], [-500, 900], [-1400, 900]]
    closed: true
    gap: 50
    fasteners: {positions: [450, 1300, 2300, 3250, 4100, 5100], width: 100, resistance: 0}
protect:
  - {id: p1, at: [300, 200, -100]}
  - {id: p2, at: [-1000, -900, 500]}
  - {id: p3, at: [-600, 1100, 300]}
exposures:
  - {id: wave, kind: plane-wave, direction: [0.48, 0.64, -0.6], polarisation: [0.8, -0.6, 0]}
