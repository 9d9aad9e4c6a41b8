"""The coast-down test: the law of the losses, its fit to a log, and J from either."""
