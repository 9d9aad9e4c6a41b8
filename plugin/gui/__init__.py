"""The panel, the commands and the marks in the 3D view."""
