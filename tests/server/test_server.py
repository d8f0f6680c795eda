"""The language server, through pytest-lsp's client."""

import asyncio
import sys

import pytest
import pytest_lsp
from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities

from support.processes import write_files

pytestmark = pytest.mark.asyncio

FAULT = 'def f(d: "m", t: "s"):\n    return d + t\n'
USES_SITE = 'import place\ndef f() -> "m":\n    return place.TOP\n'


def span(start, end=None):
    return types.Range(types.Position(*start), types.Position(*(end or start)))


class Editor:
    def __init__(self, client, root):
        self.client = client
        self.root = root
        self.version = 0

    def uri(self, name):
        return name if ":" in name else (self.root / name).as_uri()

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    async def diagnostics(self, name):
        """The next that are published for this document."""
        for _ in range(3000):
            if self.uri(name) in self.client.diagnostics:
                return list(self.client.diagnostics.pop(self.uri(name)))
            await asyncio.sleep(0.01)
        raise AssertionError(f"no diagnostics came for {name}")

    async def rules(self, name):
        return [diagnostic.code for diagnostic in await self.diagnostics(name)]

    async def open(self, name, text):
        item = types.TextDocumentItem(self.uri(name), "python", self.version, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return await self.diagnostics(name)

    async def type(self, name, where, text):
        self.version += 1
        document = types.VersionedTextDocumentIdentifier(self.version, self.uri(name))
        change = types.TextDocumentContentChangePartial(where, text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        return await self.rules(name)

    async def hover(self, name, *position):
        params = types.HoverParams(self.document(name), types.Position(*position))
        return await self.client.text_document_hover_async(params)

    async def actions(self, name, where, only=None):
        context = types.CodeActionContext([], only)
        params = types.CodeActionParams(self.document(name), where, context)
        return await self.client.text_document_code_action_async(params)

    async def complete(self, name, *position):
        params = types.CompletionParams(self.document(name), types.Position(*position))
        return await self.client.text_document_completion_async(params)


@pytest_lsp.fixture(
    config=ClientServerConfig(server_command=[sys.executable, "-m", "unitcheck", "server"])
)
async def client(lsp_client: LanguageClient, tmp_path):
    for request in (types.CLIENT_REGISTER_CAPABILITY, types.WORKSPACE_INLAY_HINT_REFRESH):
        lsp_client.feature(request)(lambda params: None)
    capabilities = client_capabilities("visual-studio-code")
    params = types.InitializeParams(capabilities, root_uri=tmp_path.as_uri())
    await lsp_client.initialize_session(params)
    yield
    await lsp_client.shutdown_session()


@pytest.fixture
def editor(client, tmp_path):
    return Editor(client, tmp_path)


def edited(text, edits):
    """For ASCII text."""
    lines = text.split("\n")
    for edit in reversed(edits):
        start, end = edit.range.start, edit.range.end
        line = lines[start.line]
        lines[start.line] = line[: start.character] + edit.new_text + line[end.character :]
    return "\n".join(lines)


@pytest.mark.parametrize("name", ["never saved é.py", "script", "untitled:Untitled-1"])
async def test_diagnostics_follow_unsaved_text(editor, name):
    (diagnostic,) = await editor.open(name, FAULT)
    assert (diagnostic.code, diagnostic.severity) == ("incommensurable-units", 1)
    assert diagnostic.range == span((1, 11), (1, 16))
    assert {each.location.uri for each in diagnostic.related_information} == {editor.uri(name)}
    assert await editor.type(name, span((1, 13), (1, 14)), "/") == []


async def test_an_importer_follows_edits_closing_and_the_disk(editor):
    write_files(editor.root, {"place.py": 'TOP: "m" = 1\n'})
    assert await editor.open("main.py", USES_SITE) == []
    await editor.open("place.py", 'TOP: "m" = 1\n')
    await editor.type("place.py", span((0, 6), (0, 7)), "s")
    assert await editor.rules("main.py") == ["incommensurable-units"]

    editor.client.text_document_did_close(
        types.DidCloseTextDocumentParams(editor.document("place.py"))
    )
    assert (await editor.rules("place.py"), await editor.rules("main.py")) == ([], [])

    write_files(editor.root, {"place.py": 'TOP: "ft" = 1\n'})
    event = types.FileEvent(editor.uri("place.py"), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    assert await editor.rules("main.py") == ["missing-conversion"]


async def test_positions_count_utf16_units(editor):
    text = 'def f(é: "m", t: "s"):\r\n    return "😀", é + t\r\n'
    (diagnostic,) = await editor.open("main.py", text)
    assert diagnostic.range == span((1, 17), (1, 22))
    assert (await editor.hover("main.py", 1, 21)).contents.value == "`s`, a time"
    assert await editor.type("main.py", span((1, 19), (1, 20)), "*") == []


async def test_hover_gives_the_innermost_expression(editor):
    await editor.open("main.py", 'def f(d: "ft", t: "s"):\n    return d / t\n')
    assert (await editor.hover("main.py", 1, 11)).contents.value == "`ft`, a length"
    quotient = await editor.hover("main.py", 1, 13)
    assert (quotient.range, "`ft/s`" in quotient.contents.value) == (span((1, 11), (1, 16)), True)
    assert await editor.hover("main.py", 1, 5) is None
    assert await editor.hover("closed.py", 0, 0) is None


async def test_hints_show_units_and_factors(editor):
    text = (
        'import unitcheck\n@unitcheck.impunity\ndef f(h: "ft") -> "m":\n    x = h\n    return x\n'
    )
    await editor.open("main.py", text)

    async def hints(where):
        params = types.InlayHintParams(editor.document("main.py"), where)
        found = await editor.client.text_document_inlay_hint_async(params)
        return [(hint.position.line, hint.position.character, hint.label) for hint in found]

    assert await hints(span((0, 0), (99, 0))) == [(3, 5, ": ft"), (4, 12, "* 0.3048")]
    assert await hints(span((4, 0), (5, 0))) == [(4, 12, "* 0.3048")]


async def test_quick_fixes(editor):
    text = 'def f(a: "ft", b: "m") -> "km":\n    x: "m" = a\n    return b\n'
    await editor.open("main.py", text)
    one, everything = await editor.actions("main.py", span((1, 13)))
    assert (one.title, one.diagnostics[0].code) == ("Convert: a * 0.3048", "missing-conversion")
    uri = editor.uri("main.py")
    with_one = text.replace("= a", "= a * 0.3048")
    assert edited(text, one.edit.changes[uri]) == with_one
    assert edited(text, everything.edit.changes[uri]) == with_one.replace("n b", "n b / 1000")
    assert list(await editor.actions("main.py", span((1, 13)), ["source.fixAll"])) == [everything]
    assert not await editor.actions("main.py", span((0, 0)), ["quickfix"])


async def test_an_unsafe_fix_is_labelled_and_left_out_of_fix_all(editor):
    text = 'def f(a: "ft", b: "m") -> "km":\n    x: "m" = 1.15 * a\n    return b\n'
    await editor.open("main.py", text)
    one, everything = await editor.actions("main.py", span((1, 13)))
    assert (one.title, one.is_preferred) == ("Convert (unsafe): 1.15 * a * 0.3048", False)
    edits = everything.edit.changes[editor.uri("main.py")]
    assert edited(text, edits) == text.replace("n b", "n b / 1000")


async def test_the_strict_setting_is_heeded(editor):
    (editor.root / "pyproject.toml").write_text("[tool.unitcheck]\nstrict = true\n")
    (found,) = await editor.open("main.py", 'def f(wind: "kts"):\n    return wind > 34\n')
    assert found.code == "unverified-unit"


async def test_units_are_completed_in_annotations_only(editor):
    await editor.open("main.py", 'print("kilom")\ndef f(é, v: "1/kilom\n')
    items = {item.label: item for item in (await editor.complete("main.py", 1, 20)).items}
    assert items["kilometer"].text_edit.range == span((1, 15), (1, 20))
    assert "length" in items["kilometer"].detail
    assert await editor.complete("main.py", 0, 12) is None


async def test_half_typed_code(editor):
    await editor.open("main.py", FAULT)
    addition = 'def g(h: Annotated[float, "ft"]) -> "m":\n    return f(h, (1))\n'
    for character in addition:
        rules = await editor.type("main.py", span((99, 0)), character)
        assert (await editor.hover("main.py", 1, 11)).contents.value == "`m`, a length"
    assert rules[0] == "incommensurable-units" and "syntax-error" not in rules
    assert editor.client.log_messages == []


async def test_sipy_columns_are_those_of_the_file(editor):
    (diagnostic,) = await editor.open("main.sipy", "x = 20 °C\ny = [2 km, 3 m + 5 kg]\n")
    assert diagnostic.range == span((1, 11), (1, 21))
    assert (await editor.hover("main.sipy", 1, 5)).contents.value == "`km`, a length"


async def test_settings_count_and_faulty_ones_are_shown(editor):
    settings = """
        [tool.unitcheck]
        exclude = ["old"]
        rules = { incommensurable-units = "warning" }
    """
    write_files(editor.root, {"pyproject.toml": settings})
    assert [each.severity for each in await editor.open("main.py", FAULT)] == [2]
    assert await editor.open("old/main.py", FAULT) == []

    write_files(editor.root, {"pyproject.toml": "[tool.unitcheck]\nexclud = []\n"})
    assert [each.severity for each in await editor.open("other.py", FAULT)] == [1]
    (shown,) = editor.client.messages
    assert "pyproject.toml:2:1" in shown.message
