"""How the extension and its wheels are built. None of this is installed."""
