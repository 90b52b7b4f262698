"""Fuzzers for the parsers: python -m fuzz TARGET. They run outside CI."""
