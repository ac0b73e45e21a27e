"""`rudrico lsp`, through pygls's client, and the TextMate grammar."""

import asyncio
import json
import re
from contextlib import asynccontextmanager

import pytest
from helpers import COMMAND, ROOT, save
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from rudrico.workbench.editing import Workspace

DEFINITIONS = "# 😀\n@Nominal = [CAT='nou', GEN='f'];[CAT='pro'].\n"


class Editor:
    def __init__(self, client, uri):
        self.client = client
        self.document = types.TextDocumentIdentifier(uri)
        self.published = asyncio.Queue()
        self.version = 0

    async def type(self, text):
        """Gives the diagnostics."""
        self.version += 1
        document = types.VersionedTextDocumentIdentifier(self.version, self.document.uri)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        while (published := await asyncio.wait_for(self.published.get(), 60)).version != self.version:
            continue
        return published.diagnostics


@asynccontextmanager
async def editing(path, encoding="utf-16"):
    client = LanguageClient("test", "1")
    editor = Editor(client, path.resolve().as_uri())
    client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
        lambda params: editor.published.put_nowait(params)
    )
    await client.start_io(*COMMAND, "lsp")
    general = types.GeneralClientCapabilities(position_encodings=[encoding])
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities(general=general)))
    client.initialized(types.InitializedParams())
    opened = types.TextDocumentItem(editor.document.uri, "rudrico", 0, "")
    client.text_document_did_open(types.DidOpenTextDocumentParams(opened))
    try:
        yield editor
    finally:
        await client.shutdown_async(None)
        client.exit(None)
        await client.stop()


def span(where):
    return where.start.line, where.start.character, where.end.character


@pytest.mark.parametrize(("encoding", "unit"), [("utf-16", 2), ("utf-8", 1), ("utf-32", 4)])
def test_a_session(folder, encoding, unit):
    def units(text):
        return len(text.encode(encoding + "-le" * (unit > 1))) // unit

    async def session():
        opening = "[surface='😀ç\u2028'], "
        column = units(opening)
        async with editing(save("my.rules", ""), encoding) as editor:
            (error,) = await editor.type(f"# é\r\n{opening}@Nomnal --> []+, [CAT='nou']+.\r\n")
            assert (
                "did you mean @Nominal" in error.message and error.severity == types.DiagnosticSeverity.Error
            )
            assert span(error.range) == (1, column, column + len("@Nomnal"))
            cursor = types.Position(1, column + 3)
            (item,) = await editor.client.text_document_completion_async(
                types.CompletionParams(editor.document, cursor)
            )
            assert item.label == "@Nominal" and span(item.text_edit.range) == (1, column, column + 3)

            assert not await editor.type(f"# é\r\n{opening}@Nominal-->[]+,[CAT='nou']+.\r\n")
            place = await editor.client.text_document_definition_async(
                types.DefinitionParams(editor.document, cursor)
            )
            assert place.uri.endswith("/sets.rules") and span(place.range) == (1, 0, len("@Nominal"))
            asked = types.DocumentFormattingParams(editor.document, types.FormattingOptions(4, True))
            (edit,) = await editor.client.text_document_formatting_async(asked)
            assert edit.new_text == f"# é\r\n{opening}@Nominal --> []+ [CAT='nou']+.\r\n"
            assert edit.range.end == types.Position(2, 0)

            (warning,) = await editor.type("[CAT='nou', CAT='ver'] --> [CAT='nou']+.")
            assert "never match" in warning.message and warning.severity == types.DiagnosticSeverity.Warning
            (error,) = await editor.type('LIST A = "😀" ; SELECT B ;')
            assert span(error.range)[1] == units('LIST A = "😀" ; SELECT ')

    save("sets.rules", DEFINITIONS)
    save("layers.txt", "sets.rules\nmy.rules\n")
    asyncio.run(session())


@pytest.mark.parametrize(
    ("line", "texts", "replaced"),
    [
        ("[¦", ["CAT", "GEN", "NUM", "lemma", "surface"], ""),
        ("[CAT='nou', G¦]", ["CAT", "GEN", "NUM", "lemma", "surface"], "G"),
        ("[CAT=¦", ["'nou'", "'pro'"], ""),
        ("[CAT=~('nou';'p¦')]", ["'nou'", "'pro'"], "'p'"),
        ("[] --> []{NUM=¦", ["'s'"], ""),
        ("|@No¦", ["@Nominal"], "@No"),
        ("[CAT='nou'] ¦", None, None),
    ],
)
def test_completions_in_a_half_written_rule(folder, line, texts, replaced):
    save("sets.rules", DEFINITIONS)
    save("tags.map", "sg -> NUM=s\n")
    path = str(save("my.rules", "").resolve())
    workspace = Workspace([])
    typed = line.replace("¦", "")
    workspace.open_texts[path] = f"use 'sets.rules'.\n{typed}"
    offer = workspace.completions(path, typed, line.index("¦") + 1)
    assert (offer and offer.texts, offer and typed[offer.start - 1 : offer.stop - 1]) == (texts, replaced)


def test_a_grammars_sets(folder):
    save("sets.cg3", "LIST Noun = n ;")
    path = str(save("g.cg3", "").resolve())
    workspace = Workspace([])
    workspace.open_texts[path] = "INCLUDE sets.cg3 ;\nSELECT $$Noun ;"
    place = workspace.definition_at(path, "SELECT $$Noun ;", 12)
    assert (place.source.name.endswith("sets.cg3"), place.offset) == (True, len("LIST "))
    assert workspace.completions(path, "SELECT N", 9).texts == ["Noun"] and workspace.formatted(path) is None


def test_the_textmate_grammar():
    """Its patterns are in the part of Oniguruma's syntax that Python shares."""
    patterns = json.loads((ROOT / "editors/vscode/rudrico.tmLanguage.json").read_text())["patterns"]
    spelled = [each.get("match") or rf"{each['begin']}(?:\\.|.)*?(?:{each['end']})" for each in patterns]
    line = r"2> a-b: |@Det| [surface=/a\/#/i, GEN=G] --> [lemma='l\'#'+@1]. # x"
    scanner = re.compile("|".join(f"(?P<p{number}>{each})" for number, each in enumerate(spelled)))
    scopes = {
        match[0]: patterns[int(match.lastgroup[1:])]["name"].split(".")[-2]
        for match in scanner.finditer(line)
    }
    wanted = {
        "2>": "layer",
        "a-b": "rule",
        "@Det": "definition",
        "GEN": "property-name",
        r"/a\/#/i": "regexp",
    }
    wanted |= {"G": "other", "-->": "arrow", r"'l\'#'": "single", "@1": "body", "# x": "line"}
    assert wanted.items() <= scopes.items()
