"""A cutter and a codec for each format of analysed text."""
