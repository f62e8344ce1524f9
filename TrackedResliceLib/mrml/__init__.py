"""Small helpers on nodes, matrices, arrays and observers."""
