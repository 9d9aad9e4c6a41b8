"""A swinging hammer: its balance for impact, its tuning, its loads and its wear."""
