format: 1
name: A hatch that touches nothing, and an opening nearly as high as its face
units: mm
enclosure: {shape: box, size: [500, 300, 80], wall: {kind: perfect, thickness: 0}}
seams:
- {id: h, face: top, path: [[-200, -100], [100, -100], [100, 100], [-200, 100]], closed: true, gap: 6}
holes:
- {id: s, face: right, at: [60, 0], shape: rectangle, size: [70, 60]}
protect: [{id: p1, at: [0, 0, 0]}, {id: p2, at: [210, 60, -10]}, {id: p3, at: [-150, 80, 10]}]
exposures: [{id: wave, kind: plane-wave, direction: [0.6, 0.64, -0.48], polarisation: [0, 0.6, 0.8]}]
