def getrusage(who, /) -> struct_rusage: ...
def getpagesize() -> "byte": ...

# `ru_maxrss` is in KiB on Linux, but in bytes on macOS.
class struct_rusage:
    ru_utime: "s"
    ru_stime: "s"
