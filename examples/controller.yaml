# A motor controller in a folded aluminium box with a screwed lid.
format: 1
name: Motor controller
units: mm

enclosure:
  shape: box
  size: [400, 300, 120]
  wall: {material: aluminium-5052, thickness: 1.5}

seams:
  - id: lid
    around: z
    at: 50
    gap: 0.2
    overlap: 10
    fasteners: {pitch: 70, width: 5, resistance: 2.5 mohm}

holes:
  - {id: usb, face: back, at: [-120, -10], shape: rectangle, size: [12, 6]}
  - {id: ethernet, face: back, at: [-80, -10], shape: rectangle, size: [16, 13]}
  - {id: encoder, face: back, at: [0, -10], shape: polygon, points: [[-10, 5.5], [-8.5, -5.5], [8.5, -5.5], [10, 5.5]]}
  - {id: motor-gland, face: back, at: [100, -10], shape: circle, diameter: 16}
  - id: vent
    face: left
    at: [0, -10]
    shape: circle
    diameter: 4
    array: {count: [20, 8], pitch: [6, 6]}

panels:
  - id: display
    face: front
    at: [-60, -8]
    shape: rectangle
    size: [150, 80]
    cover: {kind: mesh, pitch: 0.5, wire_diameter: 0.1, material: copper}

protect:
  - {id: board, from: [-160, -110, -40], to: [160, 110, 10]}
  - {id: current-sensor, at: [100, 0, 20]}

rules: [iec-61587-3-level-2, general-level-1]
