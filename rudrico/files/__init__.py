"""Getting text out of files and into them, for every kind of file."""
