"""One file per command. Each imports slicer only when it runs, so that `--help` answers at once."""
