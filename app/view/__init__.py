"""Results as people read them: one description, shown in the terminal, HTML and FreeCAD."""
