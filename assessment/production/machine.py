"""Whether this machine can run the sampler."""

from importlib.util import find_spec

from schemas import Problem


def sampler_problems() -> list[Problem]:
    """Why the model cannot be fitted here; nothing if it can. JAX is not loaded to find out.

    >>> sampler_problems()
    []
    """
    if all(find_spec(name) for name in ("jax", "jaxlib", "numpyro")):
        return []
    message = (
        "The production model cannot be fitted on this machine: its sampler needs JAX and "
        "NumPyro, which are not installed. There is no JAX for Intel Macs."
    )
    remedy = (
        "Run 'pandalus assess' on Linux, Windows or a Mac with Apple silicon (in an arm64 Python), "
        "and copy the output folder back to report it here. On those systems, install Pandalus "
        "again to get JAX."
    )
    return [Problem(message, remedy, "assess")]
