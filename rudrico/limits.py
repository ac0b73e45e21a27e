"""Sizes beyond which input is refused. docs/files.md lists them for users."""

TOKEN_CHARACTERS = 1_000_000
ANALYSED_CHARACTERS = 1_000  # of a word in plain text: a longer one is an unknown word
COHORT_READINGS = 10_000
SUBREADING_DEPTH = 200
SENTENCE_CHARACTERS = 64_000_000
SENTENCE_WORDS = 200_000
XML_TAGS = 2_000_000
XML_EXPANSION_FACTOR = 10
XML_EXPANSION_SLACK = 10_000
XML_DEPTH = 200
XML_TEXT_BYTES = 10_000_000  # libxml2's own limit, which stays where entities are defined
XML_DOCTYPE_CHARACTERS = 100_000
RULE_FILE_CHARACTERS = 20_000_000
RULE_CHARACTERS = 1_000_000
RULE_ITEMS = 200
WAYS_TO_MATCH = 200_000
ANNOTATIONS_PER_READING = 1_000
RANKED_READINGS = 64  # of one word: the ranker drops any later ones, which bounds its work
MODEL_BYTES = 256_000_000
MOST_PROBLEMS = 50  # mistakes in rules that one run reports
