"""The arithmetic of the taggers and of `learn`. The taggers and learning packages drive it.

There are three subjects, which can be read apart. layout.py has a part for each.

- The perceptron: perceptron_features.py says what it sees, and perceptron.py scores and trains.
- The ranker, a conditional random field: crf_features.py says what it sees, crf.py gives probabilities and
  trains, and choosing.py applies it to drafts.
- The rule learner: evidence.py counts what a condition would gain and lose.

Stored models depend on the two files of features. Changing what either makes needs a new model format
version.
"""
