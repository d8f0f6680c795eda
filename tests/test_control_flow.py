"""A function without a finding gives what it gives unconverted when all its lengths are in metres.

UNITCHECK_PROGRAMS sets how many functions are tried; each has its number as its seed.
"""

import json
import math
import os
from itertools import product

from support.flows import HEADER, METRES_IN, Flow
from support.processes import unitcheck

COUNT = int(os.environ.get("UNITCHECK_PROGRAMS", "800"))
METRES = (1.37, 2.91, 7.13)


def agrees(flow, converted, plain):
    given = [metres / METRES_IN[unit] for metres, unit in zip(METRES, flow.units, strict=True)]
    return all(
        math.isclose(
            converted[flow.name](*given, *choices) * METRES_IN[flow.result],
            plain[flow.name](*METRES, *choices),
            rel_tol=1e-7,
        )
        for choices in product((0, 1), (0, 1), (0, 1, 2))
    )


def test_no_number_is_wrong_without_a_finding(tmp_path):
    flows = [Flow(seed) for seed in range(COUNT)]
    source = HEADER + "".join(f"{line}\n" for flow in flows for line in flow.lines)
    owners = [None] * HEADER.count("\n") + [flow for flow in flows for _ in flow.lines]
    (tmp_path / "flows.py").write_text(source)

    findings = json.loads(unitcheck("--output-format", "json", cwd=tmp_path).stdout)
    assert {finding["rule"] for finding in findings} <= {"ambiguous-conversion"}
    quiet = set(flows) - {owners[finding["line"] - 1] for finding in findings}
    assert len(quiet) > 0.7 * COUNT

    converted, plain = {}, {}
    exec(unitcheck("rewrite", "flows.py", cwd=tmp_path).stdout, converted)
    exec(source.replace("@impunity\n", ""), plain)
    wrong = ["\n".join(flow.lines) for flow in quiet if not agrees(flow, converted, plain)]
    assert not wrong, f"{len(wrong)} are wrong; the shortest:\n{min(wrong, key=len)}"
