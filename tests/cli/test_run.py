"""`unitcheck run`."""

from support.processes import output_of, unitcheck, write_files


def run(root, files, *args, **options):
    write_files(root, files)
    return unitcheck("run", next(iter(files)), *args, cwd=root, **options)


def test_arguments_input_and_exit_status(tmp_path):
    script = """
        import sys
        print(__name__, sys.argv, input(), m(2 km))
        sys.exit(7)
    """
    done = run(tmp_path, {"main.sipy": script}, "--help", "a b", stdin="typed\n")
    assert done.stdout == "__main__ ['main.sipy', '--help', 'a b'] typed 2000.0\n"
    assert done.returncode == 7


def test_it_is_the_real_main_module(tmp_path):
    script = """
        import atexit, pickle
        class Leg:
            length = m(1 km)
        atexit.register(lambda: print(pickle.loads(pickle.dumps(Leg())).length))
    """
    assert output_of(run(tmp_path, {"main.sipy": script})) == "1000.0\n"


def test_neighbours_of_both_kinds(tmp_path):
    files = {
        "sub/main.sipy": """
            import both, helper
            from track.oval import LAP
            print(km(5 * LAP), helper.laps(2 km), both.KIND)
        """,
        "sub/track/__init__.sipy": "BEND = 10000 cm",
        "sub/track/oval.sipy": "from . import BEND\nLAP = 200 m + 2 * BEND",
        "sub/helper.py": """
            from unitcheck import impunity
            from track.oval import LAP
            @impunity
            def laps(d: "km"):
                return d / LAP
        """,
        "sub/both.py": "KIND = 'py'",
        "sub/both.sipy": "KIND = 'sipy'",
    }
    assert output_of(run(tmp_path, files)) == "2.0 5.0 py\n"


def test_a_traceback_shows_the_lines_as_written(tmp_path):
    files = {
        "main.sipy": "import pace\n",
        "pace.sipy": "def speed(t):\n    return km/h(3 m / t)\nspeed(0 s)\n",
    }
    done = run(tmp_path, files)
    lines = [line.strip().replace(str(tmp_path), "") for line in done.stderr.splitlines()]
    assert [line.replace("\\", "/") for line in lines[:-1] if line.strip("^~")] == [
        "Traceback (most recent call last):",
        'File "/main.sipy", line 1, in <module>',
        "import pace",
        'File "/pace.sipy", line 3, in <module>',
        "speed(0 s)",
        'File "/pace.sipy", line 2, in speed',
        "return km/h(3 m / t)",
    ]
    assert (done.returncode, lines[-1].split(":")[0]) == (1, "ZeroDivisionError")


def test_a_file_with_errors_does_not_run(tmp_path):
    done = run(tmp_path, {"main.sipy": "open('ran', 'w')\nx = 1 m + 1 s\n"})
    assert (done.returncode, (tmp_path / "ran").exists()) == (1, False)
    assert "incommensurable-units" in done.stdout + done.stderr


def test_nor_does_an_imported_one(tmp_path):
    done = run(tmp_path, {"main.sipy": "import bad", "bad.sipy": "open('ran', 'w')\nx = 1 m + 1 s"})
    assert (done.returncode, (tmp_path / "ran").exists()) == (1, False)
    assert "bad.sipy:2" in done.stderr
    assert "incommensurable-units" in done.stderr
