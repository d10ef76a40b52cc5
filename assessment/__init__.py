"""From indices and catches to advice.

The public API is what these subpackages name in their own ``__all__``:
``cpue``, ``production``, ``tac`` and ``economics``.
"""

from schemas.subpackages import on_first_use

# isort: split
# For the application alone, and not promised.
from assessment.compilations import keeping_compiled as keeping_compiled

__all__ = ["cpue", "economics", "production", "tac"]

__getattr__ = on_first_use(__name__, __all__)
