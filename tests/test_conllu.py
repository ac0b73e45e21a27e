import pytest
from helpers import convert, parse, word, written

from rudrico import InputError
from rudrico.pipeline.loading import load_tag_map


def table(text):
    """Columns are written with spaces here, and `~` stands for a space inside one."""
    lines = [line.strip() for line in text.strip().split("\n")]
    return (
        "".join((x if x[0] == "#" else "\t".join(x.split()).replace("~", " ")) + "\n" for x in lines) + "\n"
    )


TEXT = table("""
    # sent_id = 1
    # text = Vive na Coreia do Sul.
    1   Vive   viver  VERB  V _ 0 root 0:root _
    2   na     na     ADP   _ _ 3 case 3:case _
    3   Coreia Coreia PROPN _ Gender=Fem,Masc 1 obl 1:obl|6.1:obl NE=yes
    4-5 do     _      _     _ _ _ _ _ _
    4   de     de     ADP   _ _ 6 case 6:case _
    5   o      o      DET   _ _ 6 det 6:det _
    6   Sul    Sul    PROPN _ _ 3 nmod 3:nmod SpaceAfter=No
    6.1 vive   viver  VERB  _ _ _ _ 1:conj CopyOf=1
    7   .      .      PUNCT _ _ 1 punct 1:punct _
""")


def test_what_rules_see():
    (sentence,) = parse(TEXT, "conllu")
    assert [segment.surface for segment in sentence] == ["Vive", "na", "Coreia", "de", "o", "Sul", "."]
    assert sentence[0] == word("Vive", "viver UPOS=VERB XPOS=V")
    assert sentence[2] == word("Coreia", "Coreia UPOS=PROPN Gender=Fem Gender=Masc")
    assert convert(TEXT + "\n# last\n", "conllu", chunk=5) == TEXT + "\n# last\n"


def test_a_split_and_a_join_renumber_everything():
    rules = """
        [surface='na'] --> [surface='em', UPOS='ADP'],
            [surface='a', lemma='o', UPOS='DET', NumType='Card', Number='Sing'].
        [surface='coreia'], [], [], [surface='sul'] --> [surface='Coreia do Sul', UPOS='PROPN'].
    """
    assert convert(TEXT, "conllu", rules) == table("""
        # sent_id = 1
        # text = Vive na Coreia do Sul.
        1   Vive viver VERB V _ 0 root 0:root _
        2-3 na   _     _    _ _ _ _ _ _
        2   em   em    ADP  _ _ 4 case 4:case _
        3   a    o     DET  _ Number=Sing|NumType=Card 2 dep 2:dep _
        4   Coreia~do~Sul Coreia~do~Sul PROPN _ _ 1 obl 1:obl|4.1:obl NE=yes|SpaceAfter=No
        4.1 vive viver VERB _ _ _ _ 1:conj CopyOf=1
        5   .    .     PUNCT _ _ 1 punct 1:punct _
    """)


def test_a_join_into_half_a_range_keeps_the_text():
    result = convert(TEXT, "conllu", "[surface='coreia'], [surface='de'] --> [UPOS='X'].")
    assert "3\tCoreia\tCoreia de\tX" in result and "4\tdo\to\tDET" in result
    assert [segment.surface for segment in parse(result, "conllu")[0]][2:4] == ["Coreia de", "o"]


def test_a_split_inside_a_range_widens_it():
    result = convert(TEXT, "conllu", "[surface='o'] --> [surface='x', UPOS='X'], [surface='y', UPOS='X'].")
    assert "4-6\tdo\t" in result


def test_dropping_a_token_changes_the_text():
    assert "# text = Vive Coreia do Sul.\n" in convert(TEXT, "conllu", "[surface=S], [surface='na'] --> S*.")


def test_several_readings_go_through_misc():
    text = written([[word("a", "o UPOS=DET", "a|b UPOS=ADP X=1,2")]], "conllu")
    assert "1\ta\to\tDET\t_\t_\t_\t_\t_\tReadings=o,UPOS:DET;a%7Cb,UPOS:ADP,X:1%2C2\n" in text
    assert "1\ta\to\tDET\t_\t_\t_\t_\t_\t_\n" in convert(text, "conllu", "[UPOS='DET'] --> [UPOS='DET']+.")


def test_a_copy_keeps_its_readings():
    ambiguous = word("a", "o UPOS=DET", "a UPOS=ADP")
    result = convert(written([[ambiguous]], "conllu"), "conllu", "|^| [surface=S] |$| --> S* S*.")
    assert list(parse(result, "conllu")[0]) == [ambiguous] * 2


def test_a_tag_map_serves_both_ways():
    rule = "[surface='na', CAT='pre'] --> [surface='na', CAT='nou', SCT='prp', GEN='f']."
    assert "2\tna\tna\tPROPN\t_\tGender=Fem\t3\tcase\t3:case\t_\n" in convert(
        TEXT, "conllu", rule, tags=load_tag_map("pt", print)
    )


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (TEXT.replace("\t", " "), 3, "tabs, not spaces"),
        (TEXT.replace("\tV\t", "\t\t"), 3, "column 5 is empty"),
        (TEXT[:-1] + TEXT, 14, "empty line before this sentence missing"),
        (TEXT[: TEXT.index("7\t.")], 11, "cut off"),
        (TEXT[: TEXT.index("\tSul")], 9, "has 1"),
        (TEXT.replace("Gender=Fem,Masc", "Fem"), 5, "Name=Value"),
    ],
    ids=range(6),
)
def test_bad_conllu(text, line, cause):
    with pytest.raises(InputError) as caught:
        convert(text, "conllu")
    assert (cause in caught.value.message, caught.value.line) == (True, line)
