"""Triangle meshes: reading, repair and integration. Needs no CAD kernel."""
