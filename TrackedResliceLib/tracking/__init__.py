"""Who feeds a node, and whether its pose can be trusted."""
