"""The decorator at Python's own prompt, and in doctests."""

import contextlib
import os
import subprocess

import pytest

from support.interpreters import ENVIRONMENT
from support.processes import TIMEOUT

pytest_plugins = ["support.interpreters"]

TOP_IN_METRES = '@unitcheck.impunity\ndef f() -> "m": return TOP\n\nf()\n'


def test_doctest_examples_see_earlier_ones(run):
    script = '''
        """
        >>> from unitcheck import impunity
        >>> TOP: "km" = 2
        >>> @impunity
        ... def f() -> "m":
        ...     return TOP
        >>> f()
        2000.0
        """
        import doctest
        print(*doctest.testmod())
    '''
    assert run(script) == ["0", "4"]


def test_piped_input_converts_or_says_that_it_cannot(run):
    done = run.start("-i", stdin=f'import unitcheck\nTOP: "km" = 2\n{TOP_IN_METRES}')
    expected = ("2000.0", False) if run.version >= (3, 13) else ("2", True)
    assert (done.stdout.strip(), "source-unavailable" in done.stderr) == expected


def test_a_command_converts_or_says_that_it_cannot(run):
    done = run.start("-c", f'import unitcheck\nTOP: "km" = 2\n{TOP_IN_METRES}print(f())')
    expected = ("2000.0", False) if run.version >= (3, 13) else ("2", True)
    assert (done.stdout.strip(), "source-unavailable" in done.stderr) == expected


def test_an_input_that_failed_does_not_count(run):
    if run.version < (3, 13):
        pytest.skip("the prompt keeps no source")
    typed = [
        'import unitcheck\nTOP: "km" = 2\nTOP: "mm" = 2\n',
        'OTHER: "s" = 1\n',
        '1 / 0; TOP: "cm" = 2\n',
    ]
    done = run.start("-i", stdin="".join(each + TOP_IN_METRES for each in typed))
    last, warned = ("2", 1) if run.version >= (3, 14) else ("0.002", 0)
    assert done.stdout.split() == ["0.002", "0.002", last]
    assert done.stderr.count("it depends on `TOP`") == warned


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="no terminal")
def test_at_a_terminal(run, tmp_path):
    if run.version < (3, 13):
        pytest.skip("the prompt keeps no source")
    keyboard, terminal = os.openpty()
    environment = {**os.environ, **ENVIRONMENT, "TERM": "xterm", "HOME": str(tmp_path)}
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    prompt = subprocess.Popen([run.executable, "-q"], cwd=tmp_path, env=environment, **streams)
    os.close(terminal)
    typed = f'import unitcheck\nTOP: "km" = 2\n{TOP_IN_METRES}exit()\n'
    shown = b""
    with open(keyboard, "r+b", buffering=0) as keys:
        while b">>>" not in shown:
            shown += keys.read(4096)
        keys.write(typed.encode())
        # The prompt stalls if nothing reads its echo. Linux ends that with an error.
        with contextlib.suppress(OSError):
            while more := keys.read(4096):
                shown += more
    prompt.wait(TIMEOUT)
    assert b"2000.0" in shown and b"source-unavailable" not in shown
