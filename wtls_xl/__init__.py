"""Calibration lines when both x and y are uncertain: weighted total least squares.

The names in ``__all__`` and the functions of ``wtls_xl.udfs`` are the public interface; the rest may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import Refusal

if TYPE_CHECKING:
    from .api.analytical import limits, sample
    from .api.calibration import calibrate
    from .api.fits import compare, excess, fit, mean, montecarlo, polyfit, proportional
    from .api.uncertainties import (
        correction,
        covmatrix,
        ellipse,
        ellipsoid,
        linearise,
        propagate,
        round_result,
        transfer,
    )
    from .core.line import LineFit

__version__ = "0.4.0"
__all__ = [
    "LineFit",
    "Refusal",
    "calibrate",
    "compare",
    "correction",
    "covmatrix",
    "ellipse",
    "ellipsoid",
    "excess",
    "fit",
    "limits",
    "linearise",
    "mean",
    "montecarlo",
    "polyfit",
    "propagate",
    "proportional",
    "round_result",
    "sample",
    "transfer",
]


def __getattr__(name: str) -> Any:
    # On first use: the uninstaller must not load the numpy that it is about to delete.
    if name in __all__:
        modules = (
            import_module(module, __name__)
            for module in (".api.fits", ".api.uncertainties", ".api.analytical", ".api.calibration")
        )
        globals()[name] = next(getattr(module, name) for module in modules if hasattr(module, name))
        return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
