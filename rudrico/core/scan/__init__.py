"""Reads and writes the common shapes of each format, as bytes.

All of this room is a short cut. The formats package can read and write everything, in plain Python, and is
the reference. A class here gives exactly what that gives, or else gives up and leaves the sentence to it. It
never reports an error of its own.

Read in this order:

1. pieces.py: finding where sentences end. A format's part in that is its `QuickCutter`.
2. scanner.py: from a sentence's bytes to a draft, and back. A format's part in that is its `Scanner`.
   frames.py spells new words for it.
3. apertium.py, which is the simplest format, and then cg_stream.py and conllu.py. layout.py names the numbers
   of all the formats.
4. xml_markup.py, which reads tags, xml_holes.py, which lifts out what makes a word unique, and xml_words.py,
   which reads a word. xml.py puts them together, and xml_cutter.py finds the sentences.
5. stretches.py, which says which words read became which words written, and converters.py, which writes a
   draft in another format. For that, signs.py makes tokens of the signs in plain text, of which
   plain_text.py has made a stream.
6. units.py and unit_cohorts.py: an Apertium unit as cg-proc prints it, and as a Constraint Grammar sees it.
   cg_cohorts.py is the same for the CG stream.

transducers.py is apart from the rest. It only tells whether an analyser's file is whole.
"""
