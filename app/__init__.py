"""The jobs of Gyradius, as functions."""
