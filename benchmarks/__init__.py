"""Speed, as ratios measured in one run. Each module's `measure` gives rows of what, the ratio, and its target."""
