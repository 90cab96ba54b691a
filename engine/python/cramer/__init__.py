"""Monte Carlo for insurance risk, with honest error bars.

>>> result = cramer.run(cramer.example("tower"), seed=2)
>>> result["losses"]

A scenario is a TOML file, or a dict with the same keys. In a dict, `frame` stands wherever `file` does.
"""

from cramer import _engine
from cramer._engine import InputError
from cramer._examples import example, examples
from cramer._result import Result, load
from cramer._run import CramerWarning, run

InputError.__module__ = __name__
InputError.__doc__ = "Something that you can put right. The message gives its place, cause and remedy."

__version__: str = _engine.version
__all__ = ["CramerWarning", "InputError", "Result", "example", "examples", "load", "run"]
