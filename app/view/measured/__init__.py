"""The blocks that every measurement of J shares.

`logs` describes how a log was read, and `budget` lists what makes J uncertain. The views of a
rundown, a run-up and a pendulum all use them.
"""
