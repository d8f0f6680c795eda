"""The contracts name what the real libraries have, and the real functions work in their units."""

import ast
import contextlib
import importlib
import inspect
import os
import runpy
import socket
import sys
import time
import warnings

import pytest

from support.signatures import LIBRARIES
from unitcheck import UnitWarning

CONTRACTS = {
    path.stem: path.read_text(encoding="utf-8")
    for path in sorted((LIBRARIES / "contracts").glob("*.pyi"))
}
MIRRORS = {
    mirror: module
    for module, text in CONTRACTS.items()
    for line in text.splitlines()
    if line.startswith("# Also:")
    for mirror in line.split()[2:]
}
QT = {mirror: module for mirror, module in MIRRORS.items() if module.startswith("PyQt6")}

# What only some versions, forks or platforms have, or only a mirror.
ELSEWHERE = {
    *("select.devpoll", "select.kqueue", "selectors.DevpollSelector", "selectors.KqueueSelector"),
    *("os.timerfd_settime", "os.timerfd_gettime", "os.timerfd_settime_ns", "os.timerfd_gettime_ns"),
    *("os.stat_result.st_birthtime", "pygame.Clock", "redis.Pipeline"),
}
# Factories, which a contract describes as the class of what they make.
FACTORIES = {"threading.Lock", "threading.RLock", "select.poll"}
# Attributes that only an instance has.
ON_INSTANCES = {
    *("subprocess.TimeoutExpired.timeout", "http.client.HTTPConnection.timeout"),
    *("logging.LogRecord.created", "logging.LogRecord.msecs", "logging.LogRecord.relativeCreated"),
    *("threading.Condition.acquire", "multiprocessing.context.BaseContext.Process"),
    *(f"multiprocessing.synchronize.{name}.acquire" for name in ("Lock", "Condition")),
    *("requests.Response.elapsed", "pyproj.Geod.a", "pyproj.Geod.b"),
    *(f"httpx.Timeout.{name}" for name in ("connect", "read", "write", "pool")),
}


def installed(module):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return importlib.import_module(module)
        except ImportError as error:
            parent, _, name = module.rpartition(".")
            if parent in sys.modules and hasattr(sys.modules[parent], name):
                return getattr(sys.modules[parent], name)
            pytest.skip(f"{module} cannot be imported: {error}")


def definitions(body):
    for node in body:
        match node:
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                yield name, node
            case ast.AnnAssign(target=ast.Name(id=name)):
                yield name, node
            case ast.Assign(targets=[ast.Name(id=name)]) if name != "__enter__":
                yield name, node
            case ast.ImportFrom(names=names):
                yield from ((each.asname or each.name, node) for each in names)


def misplaced_parameters(node, function, is_method):
    try:
        actual = inspect.signature(function).parameters
    except (TypeError, ValueError):
        return
    kinds = {each.kind for each in actual.values()}
    takes_any_name = inspect.Parameter.VAR_KEYWORD in kinds
    in_place = [each for each in actual.values() if each.kind <= each.POSITIONAL_OR_KEYWORD]
    ours = node.args.posonlyargs + node.args.args
    if is_method and ours and ours[0].arg in ("self", "cls"):
        ours = ours[1:]
        in_place = in_place[1:] if in_place and in_place[0].name == "self" else in_place
    for index, parameter in enumerate(ours):
        if index >= len(in_place):
            if inspect.Parameter.VAR_POSITIONAL not in kinds:
                yield parameter.arg
        elif (
            parameter in node.args.args
            and in_place[index].name != parameter.arg
            and in_place[index].kind is not inspect.Parameter.POSITIONAL_ONLY
        ):
            yield parameter.arg
    if not takes_any_name:
        yield from (each.arg for each in node.args.kwonlyargs if each.arg not in actual)


def faults(path, body, owner):
    """Each definition of `body` that `owner` lacks, or has with other parameters."""
    for name, node in definitions(body):
        place = f"{path}.{name}"
        is_helper = name.startswith("_") and not name.endswith("__")
        if is_helper or place in ELSEWHERE | ON_INSTANCES:
            continue
        if not hasattr(owner, name):
            yield place
            continue
        real = getattr(owner, name)
        if isinstance(node, ast.ClassDef):
            yield from faults(place, node.body, real() if place in FACTORIES else real)
        elif isinstance(node, ast.FunctionDef) and real is not object.__init__:
            wrong = misplaced_parameters(node, real, not inspect.ismodule(owner))
            yield from (f"{place}({parameter})" for parameter in wrong)


@pytest.mark.parametrize("module", [*CONTRACTS, *QT])
def test_names_and_parameters_are_real(module):
    if module in sys.stdlib_module_names and sys.platform != "linux":
        pytest.skip("the list of what is missing is that of Linux")
    body = ast.parse(CONTRACTS[QT.get(module, module)]).body
    assert [*faults(module, body, installed(module))] == []


@pytest.mark.parametrize("mirror", sorted(MIRRORS.keys() - QT.keys()))
def test_a_mirror_shares_a_name_with_its_module(mirror):
    names = [name for name, _ in definitions(ast.parse(CONTRACTS[MIRRORS[mirror]]).body)]
    real = installed(mirror)
    assert any(hasattr(real, name) for name in names)


@pytest.fixture
def decorated(tmp_path):
    """Makes a decorated function, which must have no finding, of a header and a body."""

    def make(module, header, body):
        installed(module)
        path = tmp_path / "main.py"
        path.write_text(
            f"import {module}\nfrom unitcheck import impunity\n"
            f"@impunity\ndef {header}:\n    {body}\n",
            "utf-8",
        )
        with warnings.catch_warnings():
            warnings.simplefilter("error", UnitWarning)
            return runpy.run_path(str(path))["f"]

    return make


def test_every_unit_is_understood(decorated):
    units = {
        node.value
        for text in CONTRACTS.values()
        for owner in ast.walk(ast.parse(text))
        for field in ("annotation", "returns")
        for node in ast.walk(getattr(owner, field, None) or ast.Pass())
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    }
    assert len(units) > 10
    header = ", ".join(f"x{index}: {unit!r}" for index, unit in enumerate(units))
    decorated("os", f"f({header})", "pass")


@pytest.fixture
def silent_port(monkeypatch):
    """A port on this machine that takes connections and never answers."""
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("no_proxy", "*")
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield server.getsockname()[1]


URL = "f'http://127.0.0.1:{port}/'"

# Each of these waits for `t`, and then returns or raises.
WAITS = [
    ("threading", "threading.Event().wait(t)"),
    ("threading", "lock = threading.Lock(); lock.acquire(); lock.acquire(True, t)"),
    ("threading", "threading.Semaphore(0).acquire(timeout=t)"),
    ("threading", "threading.Barrier(2, timeout=t).wait()"),
    ("threading", "timer = threading.Timer(t, int); timer.start(); timer.join()"),
    ("queue", "queue.LifoQueue().get(True, t)"),
    ("queue", "queue.SimpleQueue().get(timeout=t)"),
    ("select", "select.poll().poll(t)"),
    ("select", "with select.epoll() as events: events.poll(t)"),
    ("select", "select.select([], [], [], t)"),
    ("selectors", "with selectors.DefaultSelector() as events: events.select(t)"),
    ("signal", "signal.sigtimedwait([signal.SIGUSR2], t)"),
    ("sched", "plan = sched.scheduler(); plan.enter(t, 1, int); plan.run()"),
    ("subprocess", "subprocess.run(['sleep', '60'], timeout=t)"),
    ("multiprocessing", "multiprocessing.Event().wait(t)"),
    ("multiprocessing", "multiprocessing.Queue().get(timeout=t)"),
    ("multiprocessing", "ours, theirs = multiprocessing.Pipe(); ours.poll(t)"),
    ("concurrent.futures", "concurrent.futures.Future().result(t)"),
    ("concurrent.futures", "concurrent.futures.wait([concurrent.futures.Future()], t)"),
    ("socket", "with socket.create_connection(('127.0.0.1', port), t) as link: link.recv(1)"),
    ("urllib.request", f"urllib.request.urlopen({URL}, None, t)"),
    ("http.client", "c = http.client.HTTPConnection('127.0.0.1', port, t)"
                    "; c.request('GET', '/'); c.getresponse()"),
    ("smtplib", "smtplib.SMTP('127.0.0.1', port, 'localhost', t)"),
    ("ftplib", "ftplib.FTP().connect('127.0.0.1', port, t)"),
    ("imaplib", "imaplib.IMAP4('127.0.0.1', port, t)"),
    ("poplib", "poplib.POP3('127.0.0.1', port, t)"),
    ("ssl", "ssl.get_server_certificate(('127.0.0.1', port), timeout=t)"),
    ("psutil", "psutil.cpu_percent(t)"),
    ("requests", f"requests.get({URL}, timeout=(t, t))"),
    ("httpx", f"httpx.get({URL}, timeout=httpx.Timeout(None, read=t))"),
    ("redis", "redis.Redis('127.0.0.1', port, socket_timeout=t, retry=None).ping()"),
]  # fmt: skip


@pytest.mark.skipif(sys.platform != "linux", reason="some of these calls are Linux's own")
@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.parametrize(("module", "body"), WAITS, ids=[body for _, body in WAITS])
def test_a_wait_lasts_as_long_as_was_declared(decorated, silent_port, module, body):
    wait = decorated(module, "f(t: 'min', port)", body)
    start = time.monotonic()
    with contextlib.suppress(Exception):
        wait(0.0005, silent_port)
    # That is 30 ms. The bounds only tell seconds from milliseconds, and from no conversion.
    assert 0.025 < time.monotonic() - start < 25


# Each gives about the expected number, for a file of 3,000 bytes that was changed on day 2 of 1970.
RESULTS = [
    ("os", "os.path.getsize(path)", "kB", 3),
    ("os", "os.path.getmtime(path)", "day", 2),
    ("os", "os.stat(path).st_mtime_ns", "day", 2),
    ("pathlib", "pathlib.Path(path).resolve().stat().st_size", "kB", 3),
    ("calendar", "calendar.timegm((1970, 1, 3, 0, 0, 0))", "day", 2),
    ("ssl", "ssl.cert_time_to_seconds('Jan  3 00:00:00 1970 GMT')", "day", 2),
    ("sys", "sys.getsizeof(bytes(3_000_000))", "MB", 3),
    ("logging", "logging.LogRecord('', 0, '', 0, '', (), None).created", "s", time.time()),
    ("psutil", "psutil.Process().create_time()", "day", time.time() / 86400),
    ("pyproj", "pyproj.Geod(ellps='WGS84').inv(0, 0, 0, 90)[2]", "km", 10002),
    ("pyproj", "pyproj.Geod(ellps='WGS84').inv(0, 0, 1, 0)[0]", "rad", 1.5708),
]


@pytest.mark.parametrize(
    ("module", "value", "unit", "expected"), RESULTS, ids=[it[1] for it in RESULTS]
)
def test_a_result_is_in_its_unit(decorated, tmp_path, module, value, unit, expected):
    path = tmp_path / "data"
    path.write_bytes(bytes(3000))
    os.utime(path, (0, 2 * 86400))
    read = decorated(module, f"f(path) -> {unit!r}", f"return {value}")
    assert read(path) == pytest.approx(expected, rel=1e-3)
