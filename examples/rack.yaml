# A welded steel rack with a gasketed door, a perforated air inlet in the door and a honeycomb outlet in the roof.
format: 1
name: Shielded rack, 42 U
units: mm

enclosure:
  shape: box
  size: [600, 800, 2000]
  wall: {material: steel, thickness: 1.5}

seams:
  - id: door
    face: front
    path: [[-260, -920], [260, -920], [260, 920], [-260, 920]]
    closed: true
    gap: 3
    overlap: 20
    gasket: {transfer_impedance: 2.0e-4}   # ohm*m; take it from the gasket's data sheet
  - id: gland-plate
    face: bottom
    path: [[-200, -100], [200, -100], [200, 100], [-200, 100]]
    closed: true
    gap: 0.2
    overlap: 15
    fasteners: {pitch: 50, width: 6, resistance: 1 mohm}

holes:
  - id: inlet
    face: front
    at: [0, -650]
    shape: circle
    diameter: 4
    array: {count: [50, 40], pitch: [7, 6], staggered: true}

panels:
  - id: outlet
    face: top
    shape: rectangle
    size: [400, 400]
    cover: {kind: honeycomb, cell_size: 3.2, thickness: 12.7, foil_thickness: 0.05, material: aluminium-5052}

protect:
  - {id: equipment, from: [-225, -300, -850], to: [225, 330, 850]}

rules: [iec-61587-3-level-3]
