# A percentage has no unit here, since one of the processor may be of one core or of all.

def boot_time() -> "s": ...
def cpu_percent(interval: "s" = None): ...
def cpu_times_percent(interval: "s" = None): ...
@unknown_with("percpu")
def cpu_times(percpu=False) -> _CpuTimes: ...
@unknown_with("percpu")
def cpu_freq(percpu=False) -> _Frequency: ...
def virtual_memory() -> _VirtualMemory: ...
def swap_memory() -> _Swap: ...
def disk_usage(path) -> _DiskUsage: ...
@unknown_with("perdisk")
def disk_io_counters(perdisk=False) -> _DiskCounters: ...
@unknown_with("pernic")
def net_io_counters(pernic=False) -> _NetCounters: ...
def sensors_battery() -> _Battery: ...
def process_iter() -> Iterator[Process]: ...
def wait_procs(procs, timeout: "s" = None) -> tuple[list[Process], list[Process]]: ...

class Process:
    def parent(self) -> Process: ...
    def children(self) -> list[Process]: ...
    def create_time(self) -> "s": ...
    def cpu_percent(self, interval: "s" = None): ...
    def cpu_times(self) -> _ProcessTimes: ...
    def memory_info(self) -> _Memory: ...
    def memory_full_info(self) -> _FullMemory: ...
    def wait(self, timeout: "s" = None): ...

class Popen(Process):
    def __enter__(self) -> Self: ...

class _CpuTimes:
    user: "s"
    system: "s"
    idle: "s"

class _ProcessTimes:
    user: "s"
    system: "s"
    children_user: "s"
    children_system: "s"

class _Frequency:
    current: "MHz"
    min: "MHz"
    max: "MHz"

class _VirtualMemory:
    total: "byte"
    available: "byte"
    used: "byte"
    free: "byte"

class _Swap:
    total: "byte"
    used: "byte"
    free: "byte"
    sin: "byte"
    sout: "byte"

class _DiskUsage:
    total: "byte"
    used: "byte"
    free: "byte"

class _DiskCounters:
    read_bytes: "byte"
    write_bytes: "byte"
    read_time: "ms"
    write_time: "ms"

class _NetCounters:
    bytes_sent: "byte"
    bytes_recv: "byte"

class _Battery:
    secsleft: "s"

class _Memory:
    rss: "byte"
    vms: "byte"

class _FullMemory(_Memory):
    uss: "byte"
