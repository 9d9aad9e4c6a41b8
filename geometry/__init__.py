"""Solids and meshes. Importing this package does not load the CAD kernel."""
