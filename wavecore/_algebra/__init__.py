"""The mathematics of filters, on plain arrays. Nothing here knows of banks."""
