"""The decorator in other interpreters, loaders and tools."""

import os
import zipfile
from pathlib import Path

import pytest

from support.interpreters import ENVIRONMENT, INTERPRETERS
from support.processes import output_of, python, write_files

LIBRARY = """\
from unitcheck import impunity

@impunity
def metres(h: "km") -> "m":
    assert h >= 0
    return h

def plain(h: "km") -> "m":
    return h

def make():
    @impunity
    def inner(h: "km") -> "m":
        return h
    return inner
"""


@pytest.fixture(params=INTERPRETERS)
def run(request, tmp_path):
    """Runs a script beside `lib.py` in each Python, with warnings as errors; gives its output."""

    def run(script, *options, files=None):
        write_files(tmp_path, {"lib.py": LIBRARY, "main.py": script, **(files or {})})
        return output_of(start(*options, "-W", "error", "main.py")).split()

    def start(*args, stdin=None):
        executable = INTERPRETERS[request.param]
        return python(*args, cwd=tmp_path, executable=executable, env=ENVIRONMENT, stdin=stdin)

    run.start = start
    run.version = tuple(map(int, request.param.split(".")))
    return run


@pytest.mark.parametrize("option", ["-B", "-O", "-OO", "-Xno_debug_ranges"])
def test_from_source_and_then_from_cached_bytecode(run, option):
    script = "import lib; print(lib.metres(1), lib.make()(1))"
    assert run(script, option) == ["1000.0"] * 2
    assert output_of(run.start("main.py")).split() == ["1000.0"] * 2


def test_classes_closures_and_generated_methods(run):
    script = r"""
        import dataclasses, math, typing
        from unitcheck import impunity

        class Base:
            def top(self) -> "km":
                return 1

        def build(scale: int):
            from unitcheck import convert

            @impunity
            @dataclasses.dataclass
            class Tower(Base):
                height: "km"
                def top(self) -> "m":
                    return super().top() + math.fabs(scale * self.height)
                def shown(self):
                    nan = 1e999 - 1e999
                    return convert(self.height, to="m") if nan else scale
            return Tower

        @impunity
        class Fix(typing.NamedTuple):
            height: typing.Annotated[float, "km"]
            def metres(self) -> "m":
                return self.height

        print(build(2)(1).top(), build(2)(1).shown(), Fix(1).metres())
    """
    assert run(script) == ["3000.0", "1000.0", "1000.0"]


def test_type_parameters(run):
    if run.version < (3, 12):
        pytest.skip("new in Python 3.12")
    script = """
        from unitcheck import impunity
        @impunity
        class Box[T]:
            def metres[U](self, h: "km") -> "m":
                return h if T and U else 0
        print(Box().metres(1))
    """
    assert run(script) == ["1000.0"]


def test_threads_that_import_and_decorate_at_once(run):
    script = """
        import importlib, sys, threading, lib
        from concurrent.futures import ThreadPoolExecutor
        from unitcheck import impunity
        sys.setswitchinterval(1e-6)
        together = threading.Barrier(8)
        def work(n):
            together.wait()
            own = importlib.import_module(f"copy{n}")
            return own.metres(1), lib.make()(1), impunity(lib.plain)(1)
        print(*{x for results in ThreadPoolExecutor(8).map(work, range(8)) for x in results})
    """
    assert run(script, files={f"copy{n}.py": LIBRARY for n in range(8)}) == ["1000.0"]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
def test_after_a_fork_amid_another_threads_work(run):
    script = """
        import importlib, os, signal, threading, warnings, lib
        from unitcheck import impunity
        warnings.filterwarnings("ignore", ".*multi-threaded")
        impunity(lib.plain)
        done = False
        def work():
            while not done:
                impunity(importlib.reload(lib).plain)
        thread = threading.Thread(target=work)
        thread.start()
        statuses = set()
        for _ in range(5):
            if (child := os.fork()) == 0:
                signal.alarm(30)
                import other
                os._exit(other.metres(1) != 1000)
            statuses.add(os.waitpid(child, 0)[1])
        done = True
        thread.join()
        print(*statuses)
    """
    assert run(script, files={"other.py": LIBRARY}) == ["0"]


def test_a_zip_import_sees_its_neighbours(run, tmp_path):
    with zipfile.ZipFile(tmp_path / "app.zip", "w") as archive:
        archive.writestr("top.py", 'GAP: "cm" = 100')
        archive.writestr("app/__init__.py", "")
        archive.writestr("app/site.py", 'HEIGHT: "km" = 2')
        archive.writestr(
            "app/tower.py",
            "import top, unitcheck\nfrom .site import HEIGHT\n"
            '@unitcheck.impunity\ndef f() -> "m":\n    return HEIGHT + top.GAP\n',
        )
    script = "import sys; sys.path.append('app.zip'); import app.tower as t; print(round(t.f()))"
    assert run(script) == ["2001"]


def test_a_module_that_was_loaded_from_outside_the_search_path(run):
    script = """
        import sys
        sys.path.append("vendor")
        import heights
        sys.path.pop()
        from unitcheck import impunity
        @impunity
        def f() -> "m":
            return heights.TOP
        print(f())
    """
    assert run(script, files={"vendor/heights.py": 'TOP: "km" = 2'}) == ["2000.0"]


def test_imports_are_read_and_never_run(run):
    script = """
        from unitcheck import impunity
        @impunity
        def f() -> "m":
            import bomb.fuse
            return bomb.fuse.LENGTH
        print(1000.0 in f.__code__.co_consts)
    """
    files = {"bomb/__init__.py": "raise SystemExit(1)", "bomb/fuse.py": 'LENGTH: "km" = 1'}
    assert run(script, files=files) == ["True"]


@pytest.mark.parametrize(
    ("old", "new"),
    [("return h", "return 2 * h"), ('h: "km"', 'h: "ft"'), ("from", "\nfrom"), ("def", "fed")],
)
def test_an_edited_source_is_never_taken_for_the_running_code(run, old, new):
    script = f"""
        import pathlib, warnings, late
        from unitcheck import impunity
        path = pathlib.Path("late.py")
        path.write_text(path.read_text().replace({old!r}, {new!r}))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            print(impunity(late.plain)(1), late.make()(1), *(w.message.rule for w in caught))
    """
    late = LIBRARY.replace("@impunity", "", 1)
    assert run(script, files={"late.py": late}) == ["1", "1", *["source-unavailable"] * 2]


def test_analysed_once_and_again_after_a_reload(run):
    script = """
        import importlib, pathlib, unitcheck._core as core
        original, made = core.Program, []
        core.Program = lambda *args: made.append(args) or original(*args)
        import lib, user
        print(lib.metres(1), lib.make()(1), user.f(), len(made))
        for name in ("lib.py", "site_data.py"):
            path = pathlib.Path(name)
            path.write_text(path.read_text().replace('"km"', '"cm"'))
        importlib.reload(lib), importlib.reload(user)
        print(lib.metres(1), lib.make()(1), user.f(), len(made))
    """
    user = 'import site_data, unitcheck\n@unitcheck.impunity\ndef f() -> "m": return site_data.TOP'
    files = {"user.py": user, "site_data.py": 'TOP: "km" = 1'}
    assert run(script, "-B", files=files) == [*["1000.0"] * 3, "2", *["0.01"] * 3, "4"]


def test_files_as_people_save_them(run):
    text = LIBRARY.replace("return h\n", "return ('é', h)[1]\n", 1).rstrip()
    files = {
        "mark.py": text.encode("utf-8-sig"),
        "windows.py": text.replace("\n", "\r\n").encode(),
        "classic.py": text.replace("\n", "\r").encode(),
        "latin.py": f"# coding: latin-1, by Müller\n{text}".encode("latin-1"),
        "tabs.py": text.replace("    ", "\t").replace("\n\n", "\n\f\n").encode(),
    }
    script = f"print(*(__import__(name[:-3]).metres(1) for name in {list(files)}))"
    assert run(script, files=files) == ["1000.0"] * len(files)


def test_the_compilers_warnings_are_not_repeated(run, tmp_path):
    write_files(tmp_path, {"old.py": LIBRARY + 'PATTERN = "\\d"\nSAME = 1 is 1\n'})
    output_of(run.start("-m", "compileall", "old.py"))
    assert run("import old; print(old.metres(1))") == ["1000.0"]


def test_a_misspelt_alias_is_reported_though_it_lies_outside(run, tmp_path):
    script = """
        from typing import Annotated
        from unitcheck import impunity
        Feet = Annotated[float, "feeet"]
        @impunity
        def f(h: Feet) -> "m":
            return h
    """
    write_files(tmp_path, {"main.py": script})
    assert "main.py:4: UnitWarning" in run.start("main.py").stderr


def test_an_import_hook_that_instruments_code(run):
    script = """
        import ast, importlib.machinery, importlib.util
        class Loader(importlib.machinery.SourceFileLoader):
            def source_to_code(self, data, path):
                tree = ast.parse(data)
                for node in ast.walk(tree):
                    if isinstance(node, ast.Return):
                        node.value = ast.copy_location(ast.UnaryOp(ast.USub(), node.value), node)
                return compile(tree, path, "exec")
        spec = importlib.util.spec_from_loader("lib", Loader("lib", "lib.py"))
        lib = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(lib)
        print(lib.metres(1))
    """
    assert run(script, "-B") == ["-1000.0"]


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


def test_the_interactive_prompt_converts_or_says_that_it_cannot(run):
    typed = (
        'import unitcheck\nTOP: "km" = 2\n@unitcheck.impunity\ndef f() -> "m": return TOP\n\nf()\n'
    )
    done = run.start("-i", stdin=typed)
    expected = ("2000.0", False) if run.version >= (3, 13) else ("2", True)
    assert (done.stdout.strip(), "source-unavailable" in done.stderr) == expected


def test_recompiling_the_standard_library_changes_nothing(run):
    """UNITCHECK_STDLIB_STEP=1 takes every file, and some minutes."""
    step = os.environ.get("UNITCHECK_STDLIB_STEP", "100")
    script = Path(__file__).parents[1] / "support" / "recompile_stdlib.py"
    assert int(output_of(run.start(script, step))) > 100


def test_under_coverage(tmp_path):
    write_files(tmp_path, {"lib.py": LIBRARY, "main.py": "import lib; print(lib.metres(1))"})
    measured = python("-W", "error", "-m", "coverage", "run", "--branch", "main.py", cwd=tmp_path)
    assert output_of(measured) == "1000.0\n"
    report = output_of(python("-m", "coverage", "report", "-m", "--include=lib.py", cwd=tmp_path))
    assert "9, 12-15\n" in report


def test_under_pytest_with_cached_and_plain_asserts(tmp_path):
    test = LIBRARY + "def test_it():\n    assert metres(1) == make()(1) == 1000\n"
    write_files(tmp_path, {"test_it.py": test})
    environment = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    for mode in ("rewrite", "rewrite", "plain"):
        done = python("-m", "pytest", "-Werror", f"--assert={mode}", cwd=tmp_path, env=environment)
        assert "1 passed" in output_of(done)


def test_with_numba(tmp_path):
    script = """
        import numba
        from unitcheck import impunity
        @numba.njit
        @impunity
        def beneath(h: "km") -> "m":
            return h
        @impunity
        @numba.njit
        def above(h: "km") -> "m":
            return h
        @impunity
        @numba.njit("float64(float64)")
        def too_late(h: "km") -> "m":
            return h
        print(beneath(1), above(1), too_late(1))
    """
    write_files(tmp_path, {"main.py": script})
    done = python("main.py", cwd=tmp_path)
    assert output_of(done).split() == ["1000.0", "1000.0", "1.0"]
    assert done.stderr.count("Numba has compiled it already") == 1
