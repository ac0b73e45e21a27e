import gzip
import io
import multiprocessing
import pickle

import pytest
from helpers import SAMPLE, needs_analyser, save, word, xml_content
from helpers import rudrico as command

import rudrico

DOCUMENT = (
    '<!DOCTYPE r><r>\n<p n="1"><sentence/><sentence><word name="a"/></sentence>'
    '</p><p n="2"><sentence><word name="b"/></sentence></p></r>'
)


def test_the_public_names():
    assert all(hasattr(rudrico, name) for name in rudrico.__all__)
    assert len(rudrico.__all__) == 20


def test_the_model_is_immutable_and_compares_by_value():
    segment = next(rudrico.read(SAMPLE))[0]
    for target, name in ((segment, "surface"), (segment, "annotations"), (segment.annotations[0], "lemma")):
        with pytest.raises(AttributeError):
            setattr(target, name, "x")
    assert pickle.loads(pickle.dumps(segment)) == segment
    assert len({word("a", "a X=1 Y=2"), word("a", "a Y=2 X=1"), word("a", "a X=1")}) == 2


def test_reading_and_writing_keeps_the_document(folder):
    rudrico.write(rudrico.read(save("in.xml", DOCUMENT)), "in.xml")
    assert (folder / "in.xml").read_text() == DOCUMENT


@pytest.mark.parametrize("order", [[2], [0, 1], [0, 2], [2, 1, 0], [0, 3, 1], [3, 2], []])
def test_any_selection_of_sentences_makes_a_document(folder, order):
    sentences = [*rudrico.read(save("in.xml", DOCUMENT)), rudrico.Sentence([word("c")])]
    rudrico.write([sentences[index] for index in order], "out.xml")
    assert xml_content((folder / "out.xml").read_bytes()) == [
        [(w.surface, []) for w in sentences[index]] for index in order
    ]


def test_sentences_of_two_files_stay_apart(folder):
    row = "1\ta\ta\tX\t_\t_\t_\t_\t_\t_"
    for name, text in (("in.conllu", row), ("in.cg", '"<.>"\n\t"." x')):
        sentences = list(rudrico.read(save(name, text))) * 2
        rudrico.write(sentences, name)
        assert list(rudrico.read(name)) == sentences


def test_rule_sets_can_follow_each_other(folder):
    join, split = map(
        rudrico.parse_rules,
        ["[surface='a'], [] --> [surface='n'].", "[surface='n'] --> [surface='x'], [surface='y']."],
    )
    rudrico.write(
        split.apply_all(join.apply_all(rudrico.read(save("in", "^a/a<n>$[f]^b/b<n>$ ^c/c<n>$")))), "out"
    )
    assert (folder / "out").read_text() == "^x/x$ ^y/y$[f] ^c/c<n>$"


STREAM = "[x]^Na/em<pr>+o<det><def><f><sg>$ ^casa/casa<n><f><sg>/casar<vblex><pri><p3><sg>$^./.<sent>$\n"


def test_open_files_and_strings():
    sentences = rudrico.read_string(DOCUMENT)
    for file in (
        io.StringIO(DOCUMENT),
        io.BytesIO(DOCUMENT.encode("utf-16")),
        io.BytesIO(gzip.compress(DOCUMENT.encode())),
    ):
        assert list(rudrico.read(file)) == sentences and not file.closed
    text, data = io.StringIO(), io.BytesIO()
    rudrico.write(sentences, text)
    rudrico.write(sentences, data)
    assert text.getvalue() == data.getvalue().decode() == rudrico.write_string(sentences) == DOCUMENT
    declared = '<?xml version="1.0" encoding="ISO-8859-1"?><sentence><word name="é€"/></sentence>'
    assert rudrico.read_string(declared)[0][0].surface == "é€"
    with pytest.raises(rudrico.InputError, match="<text>:1"):
        rudrico.read_string("^a/a<n")


@pytest.mark.parametrize("target", ["apertium", "cg", "conllu"])
@pytest.mark.filterwarnings("ignore::rudrico.RudricoWarning")
def test_rules_and_models_bring_their_tag_map_as_in_the_command(target):
    rules, model = rudrico.load_rules("pt"), rudrico.load_model("pt")
    for text in (STREAM, SAMPLE.read_text(), "1\tna\tem\tADP\t_\t_\t_\t_\t_\t_\n\n"):
        results = map(model.choose, rules.apply_all(rudrico.read_string(text)))
        assert (
            rudrico.write_string(results, format=target)
            == command("-r", "pt", "-m", "pt", "--to", target, stdin=text).out
        )
    assert len(rules.apply(rudrico.read_string(STREAM, tags="none")[0])) == 3


def test_lists_origins_and_traces():
    rules = rudrico.parse_rules(
        "one: [surface='a'], [surface='b'] --> [surface='n'].\n"
        "[surface='c'] --> [surface='x'], [surface='y'].",
        "mine",
    )
    words = [word("a"), word("b"), word("c"), word("d")]
    result = pickle.loads(pickle.dumps(rules.apply(words)))
    assert [[words[at].surface for at in own] for own in result.origins] == [["a", "b"], ["c"], ["c"], ["d"]]
    assert rules.trace(words) == [
        rudrico.Step("one", "mine", 1, "join", 0, tuple(words[:2]), result.segments[:1]),
        rudrico.Step(None, "mine", 2, "split", 1, (words[2],), result.segments[1:3]),
    ]
    with pytest.raises(TypeError, match="list of Segment"):
        rules.apply(["a", "b"])
    with pytest.raises(TypeError, match="not a string"):
        rudrico.load_model("pt").tag("a string")


def test_rules_and_models_work_in_other_processes():
    sentences = [rudrico.Sentence(each) for each in rudrico.read(SAMPLE)]
    works = (
        rudrico.load_rules("pt").apply,
        rudrico.parse_rules("SELECT (CAT=nou) ;").apply,
        rudrico.load_model("pt").choose,
    )
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        for work in works:
            assert pool.map(work, sentences) == list(map(work, sentences)) != sentences


def test_a_sentence_that_a_grammar_has_emptied_can_be_written():
    rules = rudrico.parse_rules("REMCOHORT (*) ;")
    word = '<word name="a"><!--c--><class root="a"/></word>'
    emptied = rules.apply_all(rudrico.read_string(f"<t><sentence>{word}<b/>{word}</sentence></t>"))
    assert rudrico.write_string(emptied) == "<t><sentence><b/><!--c--><!--c--></sentence></t>"
    emptied = rules.apply_all(rudrico.read_string("1\ta\ta\tX\t_\t_\t0\troot\t_\t_\n\n"))
    with pytest.warns(rudrico.RudricoWarning, match="empty sentences"):
        assert rudrico.write_string(emptied) == ""


def test_a_word_offers_what_its_readings_agree_on():
    readings = [rudrico.Annotation("ser", {"CAT": "ver", "PER": person}) for person in "13"]
    word = rudrico.Segment("era", readings)
    assert (word.lemma, word.properties, word.get("CAT"), word.get("PER")) == (
        "ser",
        (("CAT", "ver"),),
        "ver",
        None,
    )
    for others in ([], [*readings, rudrico.Annotation("era", {"CAT": "nou"})]):
        assert (rudrico.Segment("era", others).lemma, rudrico.Segment("era", others).properties) == (None, ())


def test_tables_for_a_notebook():
    from lxml import html

    def cells(shown):
        return [[cell.text or "" for cell in row] for row in html.fromstring(shown._repr_html_())][1:]

    readings = [rudrico.Annotation("a", {"CAT": "<n>"}), rudrico.Annotation("b", {"CAT": "v"})]
    sentence = rudrico.Sentence([rudrico.Segment("<b>&", readings)])
    assert cells(sentence) == [["0", "<b>&", "a CAT=<n>\nb CAT=v"]]
    steps = rudrico.parse_rules("verb: [] --> [CAT='v']+.", "r").trace(sentence)
    assert cells(steps) == [["verb", "r:1", "choose", "<b>&: a CAT=<n>\n<b>&: b CAT=v", "<b>&: b CAT=v"]]


def test_offsets_in_the_text():
    text = "Ela  vive no «Porto».\n\n😀 O cafe\u0301 da Coreia do Sul é bom."
    rules = rudrico.parse_rules(
        "[surface='coreia'], [], [], [surface='sul'] --> [UPOS='PROPN'].", analyser="pt/ud"
    )
    spelled = [text[start:stop] for each in rules.apply_all(text) for start, stop in each.offsets]
    assert spelled[:8] == ["Ela", "vive", "no", "no", "«", "Porto", "»", "."]
    assert spelled[-7:] == ["cafe\u0301", "da", "da", "Coreia do Sul", "é", "bom", "."]
    assert next(rudrico.read(SAMPLE)).offsets[:2] == ((0, 1), (2, 6))
    assert rudrico.Sentence([rudrico.Segment("a")]).offsets == (None,)


def test_plain_text_takes_the_commands_options(folder):
    def surfaces(text, **options):
        sentences = rudrico.read_string(text, analyser="pt/ud", **options)
        return [[each.surface for each in sentence] for sentence in sentences]

    text = "Falou o deput. Silva do web site."
    abbreviations = save("abbreviations.txt", "deput.\n")
    lexicon = save("lexicon.tsv", "web site\tweb site\tNOUN\n")
    listed = surfaces(text, abbreviations=abbreviations, lexicon=lexicon, multiwords="keep")
    assert listed == [["Falou", "o", "deput.", "Silva", "do", "web site", "."]]
    assert surfaces(text)[-1][-5:] == ["de", "o", "web", "site", "."]
    with pytest.raises(ValueError, match="unknown signs 'tokens': choose from gaps, words"):
        surfaces(text, signs="tokens")
    with pytest.raises(rudrico.InputError, match=r"missing\.tsv"):
        surfaces(text, lexicon="missing.tsv")


@needs_analyser
def test_signs_can_be_words():
    for signs, expected in [("gaps", ["casa"]), ("words", ["«", "casa", "»"])]:
        (sentence,) = rudrico.read_string("«casa»", analyser="por-cat", signs=signs)
        assert [each.surface for each in sentence] == expected
