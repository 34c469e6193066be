"""What builds on a transform."""
