class SMTP:
    def __init__(self, host="", port=0, local_hostname=None, timeout: "s" = None) -> None: ...

class SMTP_SSL(SMTP):
    def __init__(self, host="", port=0, local_hostname=None, *, timeout: "s" = None) -> None: ...

class LMTP(SMTP):
    def __init__(
        self, host="", port=..., local_hostname=None, source_address=None, timeout: "s" = None
    ) -> None: ...
