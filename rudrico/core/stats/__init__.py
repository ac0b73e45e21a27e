"""The arithmetic of the taggers and of `learn`. The taggers and learning packages drive it.

There are five subjects, which can be read apart. layout.py has a part for each.

- The perceptron: perceptron_features.py says what it sees, and perceptron.py scores and trains.
- The ranker, a conditional random field: crf_features.py says what it sees, crf.py gives probabilities and
  trains, and choosing.py applies it to drafts. text_rows.py applies it to plain text that meets no rules.
- Its guesser, which gives any word readings: affixes.py finds the words that are like it, lemmas.py makes
  lemmas, and guesser.py weighs the proposals. They work in the tables of scratch.py, and spellings.py says
  which other spellings a word may have.
- The cutting of plain text: atoms.py reads it, and boundaries.py decides where tokens and sentences end.
- The rule learner: evidence.py counts what a condition would gain and lose.

The guesser and the cutting share the classifier of loglinear.py. That and the ranker keep their weights as
weights.py does.

Stored models depend on every feature that is made here. Changing one needs a new model format version.
"""
