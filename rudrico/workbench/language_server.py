"""The Language Server Protocol in front of editing.py.

A client counts lines from 0, and columns in the code units of an encoding that the two sides agree on. So
`😀` is one column for us, and may be one, two or four for it. All conversion is here.
"""

from __future__ import annotations

import asyncio
import os
import re
from collections.abc import Sequence

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path

from rudrico.version import VERSION
from rudrico.workbench.editing import Diagnosis, Workspace

_SECONDS_OF_QUIET = 0.15  # after a key, before the file is checked
_TOKEN = re.compile(r"""'[^']*'|"[^"]*"|@?[\w\u0300-\u036f]+|.?""")  # what a mistake underlines
_TRIGGERS = ["[", "{", "@", "=", "'", '"', ";"]
_KINDS = {
    "property": types.CompletionItemKind.Property,
    "value": types.CompletionItemKind.EnumMember,
    "definition": types.CompletionItemKind.Variable,
}


def _path_of(uri: str) -> str:
    """A buffer that was never saved has none, and gets its URI as a name."""
    return os.path.realpath(to_fs_path(uri) or uri)


def _line_in(text: str, number: int) -> str:
    lines = text.split("\n")
    return lines[number] if number < len(lines) else ""


class RulesServer(LanguageServer):
    def __init__(self, rule_sets: Sequence[str]) -> None:
        super().__init__("rudrico", VERSION, types.TextDocumentSyncKind.Full)
        self._files = Workspace(rule_sets)
        self._pending_check: asyncio.TimerHandle | None = None

    def _position(self, text: str, line: int, column: int) -> types.Position:
        """From a line and a column of ours."""
        before = _line_in(text, line - 1)[: column - 1]
        return types.Position(line - 1, self.workspace.position_codec.client_num_units(before))

    def _range(self, text: str, line: int, start: int, stop: int) -> types.Range:
        return types.Range(self._position(text, line, start), self._position(text, line, stop))

    def _token_range(self, text: str, line: int, column: int) -> types.Range:
        token = _TOKEN.match(_line_in(text, line - 1), column - 1)
        return self._range(text, line, column, token.end() + 1 if token else column)

    def _cursor(self, uri: str, position: types.Position) -> tuple[str, str, int]:
        """The path, the text of the line, and our column."""
        path = _path_of(uri)
        line = _line_in(self._files.open_texts.get(path, ""), position.line)
        column = 1
        units = 0
        while column <= len(line) and units < position.character:
            units += self.workspace.position_codec.client_num_units(line[column - 1])
            column += 1
        return path, line, column

    def note_text(self, uri: str) -> None:
        text = self.workspace.get_text_document(uri).source
        self._files.open_texts[_path_of(uri)] = re.sub(r"\r\n?", "\n", text)
        self._check_soon()

    def forget(self, uri: str) -> None:
        self._files.open_texts.pop(_path_of(uri), None)
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))
        self._check_soon()

    def _check_soon(self) -> None:
        if self._pending_check:
            self._pending_check.cancel()
        self._pending_check = asyncio.get_running_loop().call_later(_SECONDS_OF_QUIET, self._check_all)

    def _check_all(self) -> None:
        """An edit to one file may mend or break another."""
        for document in self.workspace.text_documents.values():
            path = _path_of(document.uri)
            text = self._files.open_texts.get(path, "")
            diagnostics = [self._diagnostic(text, finding) for finding in self._files.findings(path)]
            self.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(document.uri, diagnostics, document.version)
            )

    def _diagnostic(self, text: str, finding: Diagnosis) -> types.Diagnostic:
        problem = finding.problem
        return types.Diagnostic(
            self._token_range(text, problem.line or 1, problem.column or 1),
            problem.message,
            types.DiagnosticSeverity.Error if finding.is_error else types.DiagnosticSeverity.Warning,
            source="rudrico",
        )

    def complete(self, params: types.CompletionParams) -> list[types.CompletionItem]:
        path, line, column = self._cursor(params.text_document.uri, params.position)
        offer = self._files.completions(path, line, column)
        if not offer:
            return []
        replaced = self._range(
            self._files.open_texts[path], params.position.line + 1, offer.start, offer.stop
        )
        return [
            types.CompletionItem(text, kind=_KINDS[offer.kind], text_edit=types.TextEdit(replaced, text))
            for text in offer.texts
        ]

    def find_definition(self, params: types.DefinitionParams) -> types.Location | None:
        place = self._files.definition_at(*self._cursor(params.text_document.uri, params.position))
        if not place:
            return None
        is_here = os.path.realpath(place.source.name) == _path_of(params.text_document.uri)
        uri = params.text_document.uri if is_here else from_fs_path(os.path.abspath(place.source.name))
        line, column = place.source.position(place.offset)
        return types.Location(uri or "", self._token_range(place.source.text, line, column))

    def format(self, params: types.DocumentFormattingParams) -> list[types.TextEdit]:
        path = _path_of(params.text_document.uri)
        text = self._files.open_texts.get(path, "")
        formatted = self._files.formatted(path)
        if formatted is None or formatted == text:
            return []
        if "\r\n" in self.workspace.get_text_document(params.text_document.uri).source:
            formatted = formatted.replace("\n", "\r\n")
        end = self._position(text, text.count("\n") + 1, len(text) + 1)
        return [types.TextEdit(types.Range(types.Position(0, 0), end), formatted)]


def new_server(rule_sets: Sequence[str]) -> RulesServer:
    server = RulesServer(rule_sets)
    for method in (
        types.TEXT_DOCUMENT_DID_OPEN,
        types.TEXT_DOCUMENT_DID_CHANGE,
        types.TEXT_DOCUMENT_DID_SAVE,
    ):
        server.feature(method)(lambda params: server.note_text(params.text_document.uri))
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(lambda params: server.forget(params.text_document.uri))
    completing = types.CompletionOptions(trigger_characters=_TRIGGERS)
    server.feature(types.TEXT_DOCUMENT_COMPLETION, completing)(lambda params: server.complete(params))
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(lambda params: server.find_definition(params))
    server.feature(types.TEXT_DOCUMENT_FORMATTING)(lambda params: server.format(params))
    return server
