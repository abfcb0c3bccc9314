"""The design file: its schema, units, materials and geometry checks. No physics."""
