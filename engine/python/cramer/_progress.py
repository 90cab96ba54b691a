"""One line of progress: on standard error, or in a notebook as an output that is replaced."""

import multiprocessing
import sys
import time
from typing import Any, Self

_PATIENCE = 0.5  # Seconds. A shorter run shows nothing.
_WIDTH = 20


def _is_watched() -> bool:
    in_notebook = "ipykernel" in sys.modules
    return sys.stderr is not None and (in_notebook or sys.stderr.isatty())


def _notebook() -> Any:
    """IPython, if it is running a kernel for a notebook. Spyder's serves a console, and a fork has only streams."""
    ipython = sys.modules.get("IPython")
    in_kernel = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    can_display = in_kernel and "spyder_kernels" not in sys.modules and multiprocessing.parent_process() is None
    return ipython if can_display else None


class ProgressLine:
    """The engine's callback. It leaves the line empty on exit."""

    def __init__(self, wanted: bool | None = None) -> None:
        self._wanted = _is_watched() if wanted is None else wanted
        self._start = time.monotonic()
        self._shown = ""
        self._output: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._shown:
            self._draw("", end="\r")

    def __call__(self, stage: str, share: float, seconds: float) -> None:
        if not self._wanted or time.monotonic() - self._start < _PATIENCE:
            return
        if share > 0:
            bar = "#" * int(share * _WIDTH)
            self._draw(
                f"cramer: {stage} [{bar:.<{_WIDTH}}] {int(100 * share)}%, {seconds * (1 - share) / share:.0f} s left"
            )
        else:
            self._draw(f"cramer: {stage}, {seconds:.0f} s so far")

    def _draw(self, text: str, end: str = "") -> None:
        if text == self._shown:
            return
        # A notebook that is run by a script would keep every line of a stream.
        content = {"text/plain": text}
        if self._output is not None:
            self._output.update(content, raw=True)
        elif ipython := _notebook():
            self._output = ipython.display.display(content, raw=True, display_id=True)
        else:
            print(f"\r{text:{len(self._shown)}}", end=end, file=sys.stderr, flush=True)
        self._shown = text
