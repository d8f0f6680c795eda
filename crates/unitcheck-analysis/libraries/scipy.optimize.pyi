@passes_on("args")
@longer_with("full_output", 2)
@steps("xtol")
def brentq(f: Callable[["'a"], float], a: "'a", b: "'a", args=(), xtol: "'a" = ..., *, full_output=False) -> "'a": ...
@passes_on("args")
@longer_with("full_output", 2)
@steps("xtol")
def brenth(f: Callable[["'a"], float], a: "'a", b: "'a", args=(), xtol: "'a" = ..., *, full_output=False) -> "'a": ...
@passes_on("args")
@longer_with("full_output", 2)
@steps("xtol")
def bisect(f: Callable[["'a"], float], a: "'a", b: "'a", args=(), xtol: "'a" = ..., *, full_output=False) -> "'a": ...
@passes_on("args")
@longer_with("full_output", 2)
@steps("xtol")
def ridder(f: Callable[["'a"], float], a: "'a", b: "'a", args=(), xtol: "'a" = ..., *, full_output=False) -> "'a": ...
@difference("'a", "'b")
@passes_on("args")
@longer_with("full_output", 2)
@steps("tol")
def newton(
    func: Callable[["'a"], "'b"],
    x0: "'a",
    fprime: Callable[["'a"], "'b / 'a"] = None,
    args=(),
    tol: "'a" = 1.48e-08,
    maxiter=50,
    fprime2: Callable[["'a"], "'b / 'a^2"] = None,
    x1: "'a" = None,
    rtol=0.0,
    full_output=False,
) -> "'a": ...
@passes_on("args")
@fields("x", "fun")
def minimize_scalar(
    fun: Callable[["'a"], "'b"], bracket: list["'a"] = None, bounds: list["'a"] = None, args=()
) -> tuple["'a", "'b"]: ...
@steps("sigma")
@longer_with("full_output", 5)
def curve_fit(
    f: Callable[["'x", Each["'p"]], "'y"],
    xdata: "'x",
    ydata: "'y",
    p0: "'p" = None,
    sigma: "'y" = None,
    absolute_sigma=False,
    check_finite=None,
    bounds: list["'p"] = ...,
    *,
    full_output=False,
) -> tuple["'p", object]: ...
