"""A drive as its designer describes it.

A `model` is made of `items`. `checks`, `nameplate` and `ranges` refuse one that cannot be
simulated, and `tree` says how its masses are joined. `laws` turns each torque into a function of
time and speed; `motor` does that for an induction motor, and `standards` says what such a motor is
usually permitted. Start with `items`.
"""
