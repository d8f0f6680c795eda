"""The decorator in other interpreters, loaders and tools."""

import os
import zipfile
from pathlib import Path

import pytest

from support.interpreters import LIBRARY
from support.processes import output_of, python, write_files

pytest_plugins = ["support.interpreters"]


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
            def foot(self) -> "km":
                return 1

        def build(scale: int):
            from unitcheck import convert

            @impunity
            @dataclasses.dataclass
            class Tower(Base):
                height: "km"
                def top(self) -> "m":
                    return super().foot() + math.fabs(scale * self.height)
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


def test_what_the_compiler_makes_in_a_class_is_no_method(run):
    script = f"""
        from unitcheck import impunity
        @impunity
        class Tower:
            height: "km" = 1
            {"type Storeys = int" if run.version >= (3, 12) else ""}
            class Mast:
                height: "cm" = 100
            def metres(self) -> "m":
                return self.height
        class Late:
            height: "km" = 1
            def metres(self) -> "m":
                return self.height
        print(Tower().metres(), impunity(Late)().metres())
    """
    assert run(script) == ["1000.0"] * 2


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


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
@pytest.mark.parametrize(
    ("work", "module"),
    [
        ("impunity(late.plain)(1)", "unitcheck._module"),
        ("impunity(late.plain)(1)", "unitcheck._declarations"),
        ("convert(1, 'km', to='m')", "unitcheck._conversion"),
    ],
)
def test_after_a_fork_amid_another_threads_first_use(run, work, module):
    script = f"""
        import os, signal, sys, threading, time, warnings, late
        from unitcheck import convert, impunity
        warnings.filterwarnings("ignore", ".*multi-threaded")
        importing = threading.Event()
        def pause(frame, event, _):
            if frame.f_globals.get("__name__") == {module!r} and not importing.is_set():
                importing.set()
                time.sleep(0.2)
        threading.settrace(pause)
        threading.Thread(target=lambda: {work}).start()
        assert importing.wait(30)
        if (child := os.fork()) == 0:
            signal.alarm(30)
            os._exit({work} != 1000)
        print(os.waitpid(child, 0)[1], {work})
    """
    assert run(script, files={"late.py": LIBRARY.replace("@impunity", "")}) == ["0", "1000.0"]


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
