"""Commands for working on the project. They need the standard library alone."""
