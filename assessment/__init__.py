"""From indices and catches to advice.

The public API is what these subpackages name in their own ``__all__``:
``cpue``, ``production``, ``tac`` and ``economics``.
"""

__all__ = ["cpue", "economics", "production", "tac"]
