# A first draft of the controller, which fails: four screws hold its lid, and its display window is bare.
format: 1
name: Motor controller, first draft
units: mm

enclosure:
  shape: box
  size: [400, 300, 120]
  wall: {material: aluminium-5052, thickness: 1.5}

seams:
  - id: lid
    around: z
    at: 50
    gap: 0.5
    overlap: 5
    fasteners: {positions: [200, 550, 900, 1250], width: 5, resistance: 10 mohm}

holes:
  - {id: display, face: front, at: [-60, -8], shape: rectangle, size: [150, 80]}
  - {id: usb, face: back, at: [-120, -10], shape: rectangle, size: [12, 6]}
  - {id: louvres, face: left, at: [0, -10], shape: slot, size: [120, 5], array: {count: [1, 5], pitch: [0, 12]}}

protect:
  - {id: board, from: [-160, -110, -40], to: [160, 110, 10]}

rules: [iec-61587-3-level-2, general-level-1]
