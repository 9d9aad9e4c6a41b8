"""The FreeCAD workbench and macro. They run in FreeCAD's own Python."""
