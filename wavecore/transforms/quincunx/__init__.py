"""Transforms on the quincunx lattice."""
