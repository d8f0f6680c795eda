"""The language server with input that no well-behaved client sends."""

import json
import re
import subprocess
import sys

import pytest

from support.processes import TIMEOUT

URI = "untitled:1"


def frame(body):
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def message(method, params=None, **more):
    return frame({"jsonrpc": "2.0", "method": method, "params": params, **more})


def initialize(**capabilities):
    return message("initialize", {"capabilities": capabilities}, id="first")


def opened(text, uri=URI):
    document = {"uri": uri, "languageId": "python", "version": 0, "text": text}
    return message("textDocument/didOpen", {"textDocument": document})


def hover(line, character):
    place = {"textDocument": {"uri": URI}, "position": {"line": line, "character": character}}
    return message("textDocument/hover", place, id="hover")


GOODBYE = message("shutdown", id="last") + message("exit")


@pytest.fixture
def talk(tmp_path):
    """Gives the exit status and the messages that have `key`: by default, the replies."""

    def talk(*parts, key="id"):
        command = [sys.executable, "-m", "unitcheck", "server"]
        done = subprocess.run(
            command, input=b"".join(parts), capture_output=True, cwd=tmp_path, timeout=TIMEOUT
        )
        assert b"panicked" not in done.stderr
        sent = map(json.loads, re.split(rb"Content-Length: \d+\r\n\r\n", done.stdout)[1:])
        return done.returncode, [each for each in sent if key in each]

    return talk


@pytest.mark.parametrize(
    ("bad", "request_id", "code"),
    [
        (frame(b"{not json"), None, -32700),
        (frame(b'"\xff"'), None, -32700),
        (frame(b"[" * 100_000), None, -32700),
        (b"Content-Length: many\r\n\r\n{}", None, -32700),
        (frame([]), None, -32600),
        (frame({"id": 7}), 7, -32600),
        (frame({"id": 7, "method": 3}), 7, -32600),
        (frame({"id": {}, "method": "shutdown"}), None, -32600),
        (initialize(), "first", -32600),
        (message("no/such", id=7), 7, -32601),
        (message("textDocument/hover", {"position": "here"}, id=7), 7, -32602),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_malformed_request_gets_an_error_and_the_server_lives(talk, bad, request_id, code):
    status, (_, refusal, last) = talk(initialize(), bad, GOODBYE)
    assert (refusal["id"], refusal["error"]["code"]) == (request_id, code)
    assert (status, last["id"], last["result"]) == (0, "last", None)


def test_malformed_notifications_and_wild_ranges_do_no_harm(talk):
    backwards = {"start": {"line": 9, "character": 9}, "end": {"line": 1, "character": 0}}
    change = {
        "textDocument": {"uri": URI, "version": 1},
        "contentChanges": [{"range": backwards, "text": "h"}],
    }
    status, (_, reply, _) = talk(
        initialize(),
        message("textDocument/didChange", change),
        message("textDocument/didOpen", 5),
        opened('h: "ft" = 1\n((('),
        message("textDocument/didChange", change),
        hover(1, 0),
        GOODBYE,
    )
    assert (status, reply["result"]["contents"]["value"]) == (0, "`ft`, a length")


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 8), ("utf-16", 6), ("utf-32", 5)])
def test_the_clients_position_encoding_is_used(talk, encoding, column):
    _, (first, reply, _) = talk(
        initialize(general={"positionEncodings": [encoding]}),
        opened('h: "ft" = 1\n"😀", h\n'),
        hover(1, column),
        GOODBYE,
    )
    assert first["result"]["capabilities"]["positionEncoding"] == encoding
    assert reply["result"]["range"]["start"]["character"] == column


def test_requests_outside_the_session_are_refused(talk):
    _, replies = talk(hover(0, 0), initialize(), message("shutdown", id=1), hover(0, 0))
    assert [each.get("error", {}).get("code") for each in replies] == [-32002, None, None, -32600]


@pytest.mark.parametrize("ending", [message("exit"), b"", b"Content-Length: 99\r\n\r\n{"])
def test_ending_without_a_shutdown_is_status_one(talk, ending):
    assert talk(initialize(), ending)[0] == 1


FIXABLE = 'def f(h: "ft") -> "m":\n    return h\n'


@pytest.mark.parametrize(
    "spelling",
    [
        "file://",
        "file:///",
        "file:{root}/a.py",
        "file://localhost{root}/a.py",
        "FILE://{root}/sub/../a.py",
        "file://{root}/a b é[1].py",
        "file://{root}/%c3%a9%2B.py",
        "file:///C%3A/a.py",
        "file:///c|/a.py",
        "untitled:Untitled 1",
        "ssh://Me@Höst:22/a.py",
        "*scratch*",
    ],
)
def test_a_document_is_answered_in_the_clients_spelling(talk, tmp_path, spelling):
    uri = spelling.format(root=tmp_path.as_uri().removeprefix("file://"))
    everything = {"start": {"line": 0, "character": 0}, "end": {"line": 2, "character": 0}}
    request = {"textDocument": {"uri": uri}, "range": everything, "context": {"diagnostics": []}}
    actions = message("textDocument/codeAction", request, id=1)
    _, sent = talk(initialize(), opened(FIXABLE, uri), actions, key="jsonrpc")
    _, reply, published = sorted(sent, key=lambda each: "method" in each)
    (diagnostic,) = published["params"]["diagnostics"]
    assert published["params"]["uri"] == uri
    assert {each["location"]["uri"] for each in diagnostic["relatedInformation"]} == {uri}
    assert [list(action["edit"]["changes"]) for action in reply["result"]] == [[uri], [uri]]


def test_two_addresses_of_one_file_keep_their_own_texts(talk, tmp_path):
    uri = (tmp_path / "a.py").as_uri()
    texts = {uri: FIXABLE, f"{uri}?ref=main": "x = 1\n"}
    _, sent = talk(initialize(), *(opened(text, it) for it, text in texts.items()), key="method")
    counts = {each["params"]["uri"]: len(each["params"]["diagnostics"]) for each in sent}
    assert counts == {uri: 1, f"{uri}?ref=main": 0}
