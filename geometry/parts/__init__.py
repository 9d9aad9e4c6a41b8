"""The properties of one solid, in its own frame.

Start with `part_properties`. It asks a child process to run `solids`, and keeps the `findings` in
the shape's `memory`. `brep` and `faceting` are the two independent integrals. `envelope` makes a
coarse mesh that contains a solid, and `contact` tells from two of those whether the solids only
touch. `tessellation` and `to_trimesh` give plain triangles.
"""
