@difference("'b")
def trapezoid(y: "'a", x: "'b" = None, dx: "'b" = 1.0) -> "'a * 'b": ...
@difference("'b")
def cumulative_trapezoid(y: "'a", x: "'b" = None, dx: "'b" = 1.0) -> "'a * 'b": ...
@difference("'b")
def simpson(y: "'a", x: "'b" = None, dx: "'b" = 1.0) -> "'a * 'b": ...
@difference("'b")
def cumulative_simpson(
    y: "'a", *, x: "'b" = None, dx: "'b" = 1.0, initial: "'a * 'b" = None
) -> "'a * 'b": ...
@difference("'b")
def romb(y: "'a", dx: "'b" = 1.0) -> "'a * 'b": ...
@difference("'a")
@passes_on("args")
@unknown_with("full_output", "weight")
def quad(
    func: Callable[["'a"], "'b"],
    a: "'a",
    b: "'a",
    args=(),
    full_output=0,
    epsabs=1.49e-08,
    epsrel=1.49e-08,
    limit=50,
    points: "'a" = None,
    weight=None,
) -> tuple["'a * 'b", "'a * 'b"]: ...

# Before SciPy 1.14
trapz = trapezoid
cumtrapz = cumulative_trapezoid
simps = simpson
