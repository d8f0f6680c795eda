# Also: PyQt5.QtTest PySide2.QtTest PySide6.QtTest qtpy.QtTest

class QTest:
    @staticmethod
    def qWait(ms: Whole["ms"], /) -> None: ...
