"""When unitcheck was imported. A file written since then may not be the code that is running."""

import time

IMPORTED_AT = time.time()
