"""Sizing flywheels and sweeping models, from part files and options."""
