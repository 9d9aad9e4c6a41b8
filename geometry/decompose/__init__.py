"""A solid written as added and removed primitives, from the dimensions of its faces.

The solid is cut across its axis between each pair of heights at which a face begins or ends. The
circles of those sections make the turned profile; what is left of them makes extrusions.

Start with `whole`, which lists an assembly, and `solid`, which does one solid. `skin` and `faces`
read and classify the faces, and `sideways` takes out cross holes and the like. `sections`,
`features` and `layers` cut the rest. `profile` and `blocks` write the turned bodies, and `stacks`,
`stand_ins` and `shaping` write the others. If those miss too much, `blades` cuts along the radius.

These words are used throughout. A *ring* is a turned surface. A *feature* is a loop of a section
that is not a whole circle, such as a keyway. A *slice* is a feature within one layer, and a *stack*
is the same feature through several layers. A *misfit* is the material by which a body differs from
the solid. Points in a plane are complex numbers, and Z is the axis.
"""
