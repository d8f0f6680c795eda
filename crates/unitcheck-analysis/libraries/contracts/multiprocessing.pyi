from multiprocessing.connection import Connection as _Connection
from multiprocessing.context import BaseContext as _BaseContext
from multiprocessing.managers import SyncManager as _SyncManager
from multiprocessing.pool import Pool as Pool
from multiprocessing.queues import JoinableQueue as JoinableQueue
from multiprocessing.queues import Queue as Queue
from multiprocessing.synchronize import Barrier as Barrier
from multiprocessing.synchronize import BoundedSemaphore as BoundedSemaphore
from multiprocessing.synchronize import Condition as Condition
from multiprocessing.synchronize import Event as Event
from multiprocessing.synchronize import Lock as Lock
from multiprocessing.synchronize import RLock as RLock
from multiprocessing.synchronize import Semaphore as Semaphore

def Pipe(duplex=True) -> tuple[_Connection, _Connection]: ...
def Manager() -> _SyncManager: ...
def get_context(method=None) -> _BaseContext: ...
def active_children() -> list[Process]: ...

class Process:
    def join(self, timeout: "s" = None) -> None: ...
