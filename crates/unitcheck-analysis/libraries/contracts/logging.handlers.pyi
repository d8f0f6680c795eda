# The `interval` of `TimedRotatingFileHandler` is in the unit that `when` names.

class RotatingFileHandler:
    def __init__(self, filename, mode="a", maxBytes: "byte" = 0) -> None: ...

class SMTPHandler:
    def __init__(
        self, mailhost, fromaddr, toaddrs, subject, credentials=None, secure=None, timeout: "s" = 5.0
    ) -> None: ...
