"""The Apertium stream: `^surface/lemma<tag><tag>/…$`, with blanks between the units."""
