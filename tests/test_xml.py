import pytest
from helpers import convert, parse, rudrico, save, word, xml_content

from rudrico import InputError, OutputError

KEEP = "[CAT='nou'] --> [CAT='nou']+."
JOIN = "[surface='a'], [surface='b'] --> [CAT='x']."
NOUN, VERB = (f'<class root="c"><id atrib="CAT" value="{cat}"/></class>' for cat in ("nou", "ver"))
SENTENCE = f'<sentence><word name="casa">{NOUN}{VERB}</word></sentence>'


@pytest.mark.parametrize(
    "text",
    [
        SENTENCE,
        SENTENCE + "\n" + SENTENCE,
        f'<?xml version="1.0"?><a>{SENTENCE}</a>\n<?xml version="1.0"?><b>{SENTENCE}<sentence/></b>',
        f'<!DOCTYPE l2f_annotation SYSTEM "/no/such.dtd"><l2f_annotation>{SENTENCE}</l2f_annotation>',
        f"<!-- a --><?pi?><a x='>'>text &amp; <![CDATA[<sentence>]]><p><!-- <sentence> -->{SENTENCE}</p></a>",
        f'<a xmlns="urn:x">{SENTENCE}</a>',
        (
            "<sentence id='1'><np><word x='1' name='&#99;asa'><!-- </word>"
            f"</sentence> -->{NOUN}{VERB}<n/></word></np></sentence>"
        ),
        f'<sentence><word name="sentence?!">{NOUN}{VERB}</word><word name="z"/></sentence >',
        (
            '<!DOCTYPE a [<!ENTITY e "ca]>sa"><!-- \' -->]><a><sentence>'
            f'<word name="&e;">{NOUN}{VERB}</word></sentence></a>'
        ),
    ],
)
@pytest.mark.parametrize("chunk", [None, 1])
def test_only_the_removed_reading_goes(text, chunk):
    assert convert(text, "xml", KEEP, chunk=chunk) == text.replace(VERB, "")


def test_new_words_take_the_prefix_and_keep_what_stood_between():
    text = (
        '<x:t xmlns:x="urn:x"><x:sentence><x:np><x:word name="a"><!--in--></x:word></x:np><!--between-->'
        '<x:word name="b"/></x:sentence></x:t>'
    )
    result = convert(text, "xml", JOIN)
    assert xml_content(result) == [[("a b", [("a b", [("CAT", "x")])])]]
    assert "</x:word><!--in--></x:np><!--between--></x:sentence>" in result


def test_markup_in_an_entity_is_read():
    text = "<!DOCTYPE a [<!ENTITY w '<word name=\"x\"/>'>]><a><sentence>&w;</sentence></a>"
    assert list(parse(text, "xml")[0]) == [word("x")]


def test_rules_can_test_offsets():
    offsets = '<id atrib="LOW" value="{}"/><id atrib="HIG" value="9"/>'
    text = "<sentence>" + "".join(
        f'<word name="a"><class root="a">{offsets.format(n)}</class></word>' for n in (0, 5)
    )
    result = convert(text + "</sentence>", "xml", "[surface='a', LOW='5'] --> [surface='b', HIG='7'].")
    assert xml_content(result)[0][1] == ("b", [("b", [("HIG", "7"), ("LOW", "5")])])


BOMB = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (f"<a>\n{SENTENCE}\n", 3, "cut off: </a> is missing"),
        ("<a>\n" + SENTENCE[:-20], 2, "cut off: <sentence> is never closed"),
        ('<?xml version="1.0"?>', 1, "no root element"),
        ("<a>\n<sentence>\n<word/></sentence></a>", 3, "<word> has no `name`"),
        ('<sentence><word name="a">\n<class/></word></sentence>', 2, "<class> has no `root`"),
        ('<sentence>\n\n<word name="a & b"/></sentence>', 3, "&amp;"),
        ('<sentence><word name="a">\n</sentence>', 2, "<word> is not closed"),
        (f"<a><sentence>\n{SENTENCE}</a>", 2, "<sentence> is not closed"),
        ("<a>\n</b>", 2, "expected </a>"),
        ("<a/>\ntext", 2, "outside the root"),
        (
            (
                f'<!DOCTYPE a [<!ATTLIST word name CDATA "{"x" * 9000}">'
                f"]><a><sentence>{'<word/>' * 9}</sentence></a>"
            ),
            1,
            "expand beyond",
        ),
        ("<sentence>" + '<word name="a"/>' * 400_001 + "</sentence>", 1, "200,000 words"),
        ("<a>" * 300, 1, "deeper than the limit"),
        ("<sentence>" + "<a>" * 300 + "</a>" * 300 + "</sentence>", 1, "deeper than the limit"),
        (f'<sentence><word name="{"a" * 1_000_001}"/></sentence>', 1, "longer than the limit"),
        (
            f'<!DOCTYPE a [<!ENTITY e0 "ha">{BOMB}]><a><sentence><word name="&e10;"/></sentence></a>',
            1,
            "expand beyond",
        ),
        ('<!DOCTYPE a SYSTEM "a.dtd"><a><sentence><word name="&nbsp;"/></sentence></a>', 1, "never read"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else None,
)
def test_bad_xml(text, line, cause):
    with pytest.raises(InputError) as caught:
        convert(text, "xml")
    assert cause in caught.value.message
    assert caught.value.line == line


def test_external_entities_and_dtds_are_never_read(folder):
    secret = save("secret.txt", "SECRET").resolve()
    save("in.xml", f'<!DOCTYPE a [<!ENTITY e SYSTEM "{secret}">]><a><sentence>&e;</sentence></a>')
    done = rudrico("in.xml", code=1)
    assert "SECRET" not in done.out + done.err
    save("broken.dtd", "<!ATTLIST this is not a DTD")
    text = "<!DOCTYPE a SYSTEM 'broken.dtd' []><a><sentence><word name='a'/></sentence></a>"
    assert rudrico(stdin=text).out == text


def test_text_that_xml_cannot_hold():
    with pytest.raises(OutputError, match="U\\+0001"):
        convert(SENTENCE, "xml", "[surface='casa'] --> [surface='a\x01'].")


@pytest.mark.parametrize("encoding", ["ISO-8859-1", "UTF-16", "ascii", "cp1252"])
@pytest.mark.parametrize(
    "declaration", ["", '<?xml version="1.0" encoding="UTF-8"?>', "<?xml version='1.0'?>"]
)
def test_output_encodings(encoding, declaration):
    text = declaration + SENTENCE.replace("casa", "ação € 語")
    assert xml_content(rudrico("--output-encoding", encoding, stdin=text).stdout) == xml_content(text)


def test_several_files_make_one_document(folder):
    save("1.xml", f'<?xml version="1.0"?>\n<a>{SENTENCE}</a>\n')
    save("2.xml", f'<?xml version="1.0"?><!DOCTYPE b><b id="2">{SENTENCE}</b>')
    save("3.xml", SENTENCE)
    save("4.cg", '"<casa>"\n\t"c" CAT=nou\n\t"c" CAT=ver\n')
    for names in (
        ["1.xml", "1.xml", "2.xml", "3.xml", "4.cg", "1.xml"],
        ["3.xml", "2.xml"],
        ["4.cg", "1.xml"],
    ):
        assert xml_content(rudrico(*names, "--to", "xml").stdout) == xml_content(SENTENCE) * len(names)
