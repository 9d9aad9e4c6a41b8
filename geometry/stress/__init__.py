"""Stress from spinning, by NGSolve's finite elements.

Start at `check`, which rates one solid by its material. Before that, `joints` sorts an assembly
into pieces, `details` takes threads and lettering off a solid, and `cost` estimates its mesh.

NGSolve brings its own OpenCASCADE, so only a child process imports it. `spinning` starts the child,
`solver_process` is its program, and `field` holds what passes between them.

In the child, `solver` leads the work. It cuts out a sector (`symmetry`), meshes it (`meshing`),
finds its bore and notches (`surface`), and solves (`elements`, `shaft`). It then reads the stress
on smooth faces (`nodes`), in sharp corners (`corners`) and on the weakest section (`sections`).
"""
