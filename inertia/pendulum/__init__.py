"""Pendulum tests: the period of a logged oscillation, and J from periods."""
