format: 1
name: A flat box with a grille that is 77 % open
units: mm
enclosure: {shape: box, size: [200, 160, 60], wall: {kind: perfect, thickness: 0}}
holes:
- {id: v, face: top, at: [30, 15], shape: rectangle, size: [22, 22], array: {count: [5, 4], pitch: [25, 25]}}
protect: [{id: p1, at: [0, 0, 0]}, {id: p2, at: [-70, -50, -10]}, {id: p3, at: [80, 55, 10]}]
exposures: [{id: wave, kind: plane-wave, direction: [0.6, 0.64, -0.48], polarisation: [0, 0.6, 0.8]}]
