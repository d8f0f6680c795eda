"""Why a run could not finish."""

import subprocess
from collections.abc import Container, Mapping, Sequence
from pathlib import Path


class Failure(Exception):
    """Its text is for the user."""


def output_of(
    command: Sequence[str | Path],
    *,
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
    statuses: Container[int] = (0,),
    stdin: str | None = None,
) -> str:
    words = " ".join(map(str, command[:8]))
    try:
        done = subprocess.run(
            command,
            cwd=cwd,
            env=env,
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
    except OSError as error:
        raise Failure(f"cannot run `{words}`: {error.strerror}") from error
    if done.returncode not in statuses:
        raise Failure(f"`{words}` ended with {done.returncode}:\n{done.stderr[-2000:]}")
    return done.stdout
