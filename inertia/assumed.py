"""Relative standard uncertainties taken for inputs that were given without `±`."""

POWER = 0.01
TORQUE = 0.01
SPEED = 0.005
STOPPING_TIME = 0.005
DENSITY = 0.005
BELT_SLIP = 0.01  # of the belt's speed
MASS = 0.001
CATALOGUE_INERTIA = 0.02
ADDED_INERTIA = 0.005
STIFFNESS = 0.01
LENGTH = 0.001
PERIOD = 0.0005
ELECTRICAL_LOSSES = 0.1
GRAVITY = 0.001  # it varies so much with latitude
