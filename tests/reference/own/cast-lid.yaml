format: 1
name: A casting with 8 mm walls, whose lid has one screw on each side
units: mm
enclosure: {shape: box, size: [180, 140, 90], wall: {kind: perfect, thickness: 8}}
seams:
- {id: lid, around: z, at: 35, gap: 3, fasteners: {positions: [90, 250, 410, 570], width: 8, resistance: 0}}
protect: [{id: p1, at: [0, 0, 0]}, {id: p2, at: [65, -45, 20]}]
exposures: [{id: wave, kind: plane-wave, direction: [0.6, 0.64, -0.48], polarisation: [0, 0.6, 0.8]}]
