def disk_usage(path) -> _DiskUsage: ...

class _DiskUsage(NamedTuple):
    total: "byte"
    used: "byte"
    free: "byte"
