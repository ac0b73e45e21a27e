"""Plain text, which an analyser turns into an Apertium stream as it is read."""
