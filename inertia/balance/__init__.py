"""The unbalance of a rigid rotor, its tolerance, and what reduces it."""
