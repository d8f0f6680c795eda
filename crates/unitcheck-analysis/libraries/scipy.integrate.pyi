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
@longer_with("full_output", 3)
@unknown_with("weight")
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

@difference("'t", "'y")
@passes_on("args")
@steps("first_step", "max_step", "min_step", "atol")
@fields("t", "y", "t_events", "y_events", "sol")
def solve_ivp(
    fun: Callable[["'t", "'y"], "'y / 't"],
    t_span: list["'t"],
    y0: "'y",
    method="RK45",
    t_eval: list["'t"] = None,
    dense_output=False,
    events: Callable[["'t", "'y"], float] = None,
    vectorized=False,
    args=None,
    *,
    first_step: "'t" = None,
    max_step: "'t" = ...,
    min_step: "'t" = 0,
    atol: "'y" = 1e-06,
) -> tuple["'t", Rows["'y"], list["'t"], list[Columns["'y"]], Callable[["'t"], "'y"]]: ...
@when(tfirst=True)
@difference("'t", "'y")
@passes_on("args")
@steps("hmax", "hmin", "h0", "atol")
@longer_with("full_output", 2)
def odeint(
    func: Callable[["'t", "'y"], "'y / 't"],
    y0: "'y",
    t: list["'t"],
    args=(),
    Dfun=None,
    col_deriv=0,
    full_output=0,
    ml=None,
    mu=None,
    rtol=None,
    atol: "'y" = None,
    tcrit: list["'t"] = None,
    h0: "'t" = 0.0,
    hmax: "'t" = 0.0,
    hmin: "'t" = 0.0,
    *,
    tfirst=False,
) -> Columns["'y"]: ...
@when(tfirst=False)
@difference("'t", "'y")
@passes_on("args")
@steps("hmax", "hmin", "h0", "atol")
@longer_with("full_output", 2)
def odeint(
    func: Callable[["'y", "'t"], "'y / 't"],
    y0: "'y",
    t: list["'t"],
    args=(),
    Dfun=None,
    col_deriv=0,
    full_output=0,
    ml=None,
    mu=None,
    rtol=None,
    atol: "'y" = None,
    tcrit: list["'t"] = None,
    h0: "'t" = 0.0,
    hmax: "'t" = 0.0,
    hmin: "'t" = 0.0,
    *,
    tfirst=False,
) -> Columns["'y"]: ...
def odeint(func, y0, t, *, atol=None, tfirst=False): ...

# Before SciPy 1.14
trapz = trapezoid
cumtrapz = cumulative_trapezoid
simps = simpson
