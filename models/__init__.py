"""Parametric parts. One parameter object gives both the solid and its decomposition."""
