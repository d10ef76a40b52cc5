"""Running NumPyro's NUTS: compiled once, with the chains in threads.

JAX's global settings are left alone: double precision holds only within this module's calls.
The posterior's correlations are taken out by a linear map, which is learnt from all the chains
together in a few rounds of warm-up.
"""

import math
import os
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from threading import Event, Lock
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from jax.experimental.serialize_executable import deserialize_and_load, serialize
from jax.experimental.xla_metadata import set_xla_metadata
from numpyro.infer import NUTS
from numpyro.infer.hmc_util import dual_averaging
from numpyro.infer.util import ParamInfo, log_density

from assessment.compilations import SHELF
from assessment.production.coordinates import Arrays, Data, Form, Layout
from assessment.production.model import production_model
from assessment.production.settings import SamplerSettings

BLOCK = 100  # steps in one compiled call
ROUNDS = (1, 1, 2, 6, 5)  # shares of the warm-up; the last tunes only the step size
DEPTH = 10  # of a tree of leaps, as is usual
UNKNOWN_POTENTIAL = 1e300  # worse than that of any point
QUICKLY: Any = {"xla_backend_optimization_level": 2}  # 3 compiles a third longer, for no gain
_, _tune = dual_averaging()

Sizes = tuple[tuple[str, int], ...]


class Move(NamedTuple):
    """What a block of steps is given. The position is ``centre + frame @ whitened``."""

    key: Any
    whitened: Any
    centre: Any
    frame: Any
    tuning: Any  # NumPyro's dual averaging: the log step size now, and averaged, come first
    target: Any  # the acceptance to tune for; 0 holds the step size


def evaluate(form: Form, data: Data, point: dict[str, Any]) -> tuple[Any, Any]:
    """The model's log density at a point in the sampler's coordinates, and the values there."""
    with numpyro.validation_enabled(False):
        density, trace = log_density(production_model, (form, data), {}, point)
    return density, trace["found"]["value"]


def _block(form: Form, sizes: Sizes, data: Data, move: Move) -> tuple[Any, Any]:
    def at(whitened: Any) -> tuple[Any, Any]:
        parts = jnp.split(
            move.centre + move.frame @ whitened, np.cumsum([n for _, n in sizes])[:-1]
        )
        return evaluate(form, data, dict(zip(dict(sizes), parts, strict=True)))

    fixed = {"adapt_step_size": False, "adapt_mass_matrix": False}
    nuts = NUTS(potential_fn=lambda w: -at(w)[0], max_tree_depth=(1, DEPTH), **fixed)

    def step(carried: tuple[Any, Any], moves: Any) -> tuple[Any, Any]:
        before, tuning = carried
        size = moves * jnp.exp(jnp.where(move.target > 0, tuning[0], tuning[1]))
        state = before._replace(adapt_state=before.adapt_state._replace(step_size=size))
        state = nuts.sample(state, (), {})
        state = state._replace(rng_key=jax.lax.select(moves, state.rng_key, before.rng_key))
        tuned = _tune(move.target - state.accept_prob, tuning)
        tuning = jax.tree.map(partial(jnp.where, moves & (move.target > 0)), tuned, tuning)
        statistics = {
            "diverging": state.diverging,
            "n_steps": state.num_steps,
            "acceptance_rate": state.accept_prob,
            "energy": state.energy,
        }
        return (state, tuning), (state.z, at(state.z)[1], statistics)

    key = jax.random.wrap_key_data(move.key, impl="threefry2x32")
    # The density and slope at the start are found by one leap of no length, which is accepted and
    # is no draw. Asking for them outright would have the model compiled twice.
    unknown = ParamInfo(move.whitened, jnp.asarray(UNKNOWN_POTENTIAL), 0 * move.whitened)
    first = nuts.init(key, 1, unknown, (), {})
    (_, tuning), trace = jax.lax.scan(step, (first, move.tuning), np.arange(BLOCK + 1) > 0)
    return tuning, jax.tree.map(lambda steps: steps[1:], trace)


def _as_one_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Have XLA make one piece of machine code of a function, as it does of small loops.

    Otherwise each of NUTS's hundreds of small operations is dispatched alone, which takes
    several times longer than the arithmetic.
    """

    @jax.jit
    def inner(*arguments: Any) -> Any:
        with set_xla_metadata(inlineable="true"):
            return function(*arguments)

    def outer(*arguments: Any) -> Any:
        with set_xla_metadata(xla_cpu_small_call="true", inlineable="false"):
            return inner(*arguments)

    return outer


@contextmanager
def double_precision() -> Iterator[None]:
    """Work in 64 bits on the CPU, in this thread and for this block only."""
    with jax.enable_x64(True), jax.default_device(jax.devices("cpu")[0]):
        yield


@lru_cache(maxsize=16)
def compiled(form: Form, sizes: Sizes, layout: Any, shapes: tuple[Any, ...], fuse: bool) -> Any:
    """The block of steps for one form of model and one size of data."""
    shelf = SHELF.get()
    with double_precision():
        name = repr((form, sizes, layout, shapes, fuse, sorted(jax.config.values.items())))
        if shelf is not None and (kept := shelf.get(name)) is not None:
            with suppress(Exception):  # whatever is wrong with it, compiling anew is the cure
                devices = jax.devices("cpu")[:1]
                code, in_tree, out_tree = pickle.loads(kept)
                return deserialize_and_load(code, in_tree, out_tree, "cpu", devices)
        arguments = jax.tree.unflatten(layout, [jax.ShapeDtypeStruct(*shape) for shape in shapes])
        code = _compile(partial(_block, form, sizes), arguments, fuse)
        if shelf is not None:
            with suppress(Exception):  # code that JAX cannot save still runs
                shelf.put(name, pickle.dumps(serialize(code)))
    return code


def _compile(block: Callable[..., Any], arguments: Any, fuse: bool) -> Any:
    try:
        return jax.jit(_as_one_kernel(block) if fuse else block).lower(*arguments).compile(QUICKLY)
    except jax.errors.JaxRuntimeError:  # an XLA that cannot fuse it runs the same steps slower
        return jax.jit(block).lower(*arguments).compile()


def _fresh_tuning(step_size: float) -> tuple[Any, ...]:
    log = np.log(step_size)
    return log, log, np.float64(0), np.int64(0), log + np.log(2)


class Chains:
    """The chains of one fit, as they stand."""

    def __init__(self, layout: Layout, settings: SamplerSettings, seed: int) -> None:
        self.data = layout.data
        self.randoms = [np.random.RandomState([seed, 0, c]) for c in range(settings.chains)]
        points = [layout.start(random) for random in self.randoms]
        self.positions = np.array([np.concatenate(list(point.values())) for point in points])
        self.centre = self.positions.mean(axis=0)
        self.frame = np.diag(np.concatenate(list(layout.scales(points[0]).values())))
        self.step_size = 0.1
        sizes = tuple((name, len(values)) for name, values in points[0].items())
        leaves, tree = jax.tree.flatten((self.data, self._move(0, 0.0)))
        shapes = tuple((leaf.shape, leaf.dtype) for leaf in leaves)
        self.block = compiled(layout.form, sizes, tree, shapes, settings.fuse)

    def _move(self, chain: int, target: float) -> Move:
        whitened = np.linalg.solve(self.frame, self.positions[chain] - self.centre)
        tuning, key = _fresh_tuning(self.step_size), np.zeros(2, np.uint32)
        return Move(key, whitened, self.centre, self.frame, tuning, np.float64(target))

    def advance(self, blocks: int, target: float, tick: Callable[[], None], thin: int = 1) -> Any:
        """Run all chains; gives their whitened positions, values and statistics."""
        stop = Event()
        run = partial(self._run, blocks=blocks, target=target, tick=tick, thin=thin, stop=stop)
        with ThreadPoolExecutor(min(len(self.randoms), os.cpu_count() or 1)) as pool:
            try:
                sizes, traces = zip(*pool.map(run, range(len(self.randoms))), strict=True)
            finally:
                stop.set()  # so that an interrupt ends the other chains too
        self.step_size = float(np.median(sizes))
        return jax.tree.map(lambda *parts: np.stack(parts), *traces)

    def _run(
        self,
        chain: int,
        blocks: int,
        target: float,
        tick: Callable[[], None],
        thin: int,
        stop: Event,
    ) -> tuple[float, Any]:
        move, kept, diverged = self._move(chain, target), [], []
        with double_precision():
            for block in range(blocks):
                if stop.is_set():
                    raise InterruptedError
                key = self.randoms[chain].randint(2**32, size=2, dtype=np.uint32)
                tuning, trace = jax.device_get(self.block(self.data, move._replace(key=key)))
                move = move._replace(whitened=trace[0][-1], tuning=tuning)
                rows = np.flatnonzero((block * BLOCK + np.arange(BLOCK)) % thin == 0)
                kept.append(jax.tree.map(partial(np.take, indices=rows, axis=0), trace))
                diverged.append(trace[2]["diverging"])
                tick()
        self.positions[chain] = self.centre + self.frame @ move.whitened
        trace = jax.tree.map(lambda *parts: np.concatenate(parts), *kept)
        return float(np.exp(move.tuning[1])), (*trace, np.concatenate(diverged))

    def whiten(self, whitened: np.ndarray) -> None:
        """Take out the correlations that a round showed within chains, as far as it can tell."""
        draws = whitened[:, whitened.shape[1] // 4 :]
        size, count = draws.shape[2], draws.shape[0] * draws.shape[1]
        centred = (draws - draws.mean(axis=1, keepdims=True)).reshape(count, size)
        covariance = centred.T @ centred / count
        doubt = size / (size + count)
        covariance = (1 - doubt) * covariance + np.diag(doubt * np.diag(covariance) + 1e-6)
        self.centre = self.centre + self.frame @ draws.mean(axis=(0, 1))
        self.frame = self.frame @ np.linalg.cholesky(covariance)
        self.step_size = 0.1


def sample(
    layout: Layout,
    settings: SamplerSettings,
    seed: int,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[Arrays, Arrays]:
    """Named draws, and the sampler's statistics, each by chain and draw."""
    rounds = [math.ceil(settings.warmup * share / sum(ROUNDS) / BLOCK) for share in ROUNDS]
    steps = settings.draws * settings.thin
    blocks = math.ceil(steps / BLOCK)
    tick = _ticker(settings.chains * (sum(rounds) + blocks), progress)
    chains = Chains(layout, settings, seed)
    for length in rounds[:-1]:
        chains.whiten(chains.advance(length, min(settings.target_acceptance, 0.9), tick)[0])
    chains.advance(rounds[-1], settings.target_acceptance, tick)
    _, *kept, diverged = chains.advance(blocks, 0.0, tick, settings.thin)
    found, statistics = jax.tree.map(lambda array: array[:, : settings.draws], kept)
    # Each draw answers for the steps that thinning drops after it.
    share = diverged[:, :steps].reshape(settings.chains, settings.draws, -1).mean(axis=2)
    statistics |= {"diverging": share > 0, "divergent_share": share}
    return layout.named(found, np.random.RandomState([seed, 2])), statistics


def _ticker(total: int, progress: Callable[[int, int], None] | None) -> Callable[[], None]:
    """A function for the threads to call after each block."""
    lock, counts = Lock(), iter(range(total + 1))

    def tick() -> None:
        with lock:
            if progress is not None:
                progress(next(counts) * BLOCK, total * BLOCK)

    tick()
    return tick
