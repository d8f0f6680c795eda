@passes_on("args")
@unknown_with("full_output")
@steps("xtol")
def brentq(f: Callable[["'a"], float], a: "'a", b: "'a", args=(), xtol: "'a" = ...) -> "'a": ...
@passes_on("args")
@unknown_with("full_output")
@steps("xtol")
def brenth(f: Callable[["'a"], float], a: "'a", b: "'a", args=(), xtol: "'a" = ...) -> "'a": ...
@passes_on("args")
@unknown_with("full_output")
@steps("xtol")
def bisect(f: Callable[["'a"], float], a: "'a", b: "'a", args=(), xtol: "'a" = ...) -> "'a": ...
@passes_on("args")
@unknown_with("full_output")
@steps("xtol")
def ridder(f: Callable[["'a"], float], a: "'a", b: "'a", args=(), xtol: "'a" = ...) -> "'a": ...
