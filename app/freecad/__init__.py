"""Installing the workbench into FreeCAD, and finding out what is wrong with it."""
