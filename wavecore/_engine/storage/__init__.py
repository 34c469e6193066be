"""Coefficients in a file: an .npz of a JSON header and plain arrays, as docs/storage.md says."""
