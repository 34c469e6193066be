"""Bindings to the C library."""
