"""The motion of a drive, from one event to the next.

An *event* is a change such as a clutch that locks, or a torque that reaches a corner of its table.
Between two events lies a *stage*, in which the equations stay the same. A *contact* is anything
that can stick or slip. A *guard* is a signal that goes negative when an event is due.

`network` turns the description into matrices, and `run` follows them through time. For each stage,
`friction` and `gears` decide what sticks, `equations` forms the equations, and `stepping` advances
them with the matrices of `transition`. `record` keeps the results. Start with `steps`, which
explains how a signal is held on one time step, and then read `run`.
"""
