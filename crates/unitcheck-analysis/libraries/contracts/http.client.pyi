class HTTPConnection:
    timeout: "s" | None
    def __init__(
        self, host, port=None, timeout: "s" = None, source_address=None, blocksize: Whole["byte"] = 8192
    ) -> None: ...

# Python 3.12 took away the parameters before `timeout`.
class HTTPSConnection(HTTPConnection):
    def __init__(
        self, host, port=None, *, timeout: "s" = None, blocksize: Whole["byte"] = 8192
    ) -> None: ...
