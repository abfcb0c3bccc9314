format: 1
name: A tall box cut in two, through its resonance as a dipole
units: mm
enclosure: {shape: box, size: [400, 400, 1600], wall: {kind: perfect, thickness: 0}}
seams:
- {id: lid, around: z, at: 100, gap: 16}
protect: [{id: p1, at: [0, 0, 0]}, {id: p2, at: [100, -100, 300]}]
exposures: [{id: wave, kind: plane-wave, direction: [0, 1, 0], polarisation: [0, 0, 1]}]
