"""The decorator beside Numba."""

import re

from support.processes import output_of, python, write_files


def test_it_converts_unless_numba_has_compiled_already(tmp_path):
    decorators = {
        "beneath": ("@numba.njit", "@impunity"),
        "above": ("@impunity", "@numba.njit"),
        "above_ufunc": ("@impunity", "@numba.vectorize"),
        "beneath_callback": ("@numba.cfunc('f8(f8)')", "@impunity"),
        "signed": ("@impunity", "@numba.njit('f8(f8)')"),
        "ufunc": ("@impunity", "@numba.vectorize(['f8(f8)'])"),
        "callback": ("@impunity", "@numba.cfunc('f8(f8)')"),
        "hidden": ("@impunity", "@lambda f: lambda h: f(h)", "@numba.njit('f8(f8)')"),
    }
    functions = [
        line
        for name, lines in decorators.items()
        for line in (*lines, f'def {name}(h: "km") -> "m": return h')
    ]
    script = """
        import numba, numpy
        from unitcheck import impunity
        {functions}
        @impunity
        @numba.stencil
        def kernel(h: "km") -> "m": return h[0]
        @impunity
        class Tower:
            @staticmethod
            @numba.njit("f8(f8)")
            def static(h: "km") -> "m": return h
            def method(self, h: "km") -> "m": return h
        print(beneath(1), above(1), above_ufunc(1), beneath_callback.ctypes(1), Tower().method(1))
        print(signed(1), ufunc(1), callback.ctypes(1), callback(1.0), hidden(1))
        print(*kernel(numpy.ones(1)), Tower.static(1))
    """
    write_files(tmp_path, {"main.py": script.format(functions="\n        ".join(functions))})
    done = python("main.py", cwd=tmp_path)
    assert output_of(done).split() == ["1000.0"] * 5 + ["1.0"] * 7
    warned = re.findall(r"`(.*)` is left .* Numba has compiled it already", done.stderr)
    assert warned == ["signed", "ufunc", "callback", "hidden", "kernel", "Tower.static"]


def test_its_cache_follows_a_unit_in_another_file(tmp_path):
    script = """
        import numba
        from unitcheck import impunity
        from units import Height
        @numba.njit(cache=True)
        @impunity
        def beneath(h: Height) -> "m": return h
        @impunity
        @numba.njit(cache=True)
        def above(h: Height) -> "m": return h
        @numba.njit(cache=True)
        def caller(h): return beneath(h)
        print(caller(1.0), beneath(1.0), above(1.0), len(caller.stats.cache_hits))
    """
    write_files(tmp_path, {"main.py": script})
    for unit, metres, hits in [("ft", 0.3048, 0), ("km", 1e3, 0), ("m", 1.0, 0), ("km", 1e3, 1)]:
        alias = f"from typing import Annotated\nHeight = Annotated[float, {unit!r}]"
        write_files(tmp_path, {"units.py": alias})
        done = python("-B", "-W", "error::UserWarning", "main.py", cwd=tmp_path)
        assert output_of(done).split() == [str(metres)] * 3 + [str(hits)]


def test_a_cache_that_we_do_not_know_is_warned_of(tmp_path):
    script = """
        import numba.core.caching
        from unitcheck import impunity
        del numba.core.caching.Cache._index_key
        @numba.njit(cache=True)
        @impunity
        def metres(h: "km") -> "m": return h
    """
    write_files(tmp_path, {"main.py": script})
    assert "cache may hold old factors" in python("main.py", cwd=tmp_path).stderr
