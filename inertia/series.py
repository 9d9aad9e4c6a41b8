"""Robust statistics of sampled signals, shared by the rundown and the pendulum."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

SPIKE = 3  # the width of a running median that removes one wrong row
BURST = 9  # the width of one that removes four wrong rows together
BEYOND_CHANCE = 4  # standard deviations: noise goes so far once in 16,000 tries
_BINS = 64  # The residuals are summed in this many bins before their correlation is estimated.


def running_median(values: Array, width: int, edges: str = "mirror") -> Array:
    """Return the median of about `width` values around each one.

    With `edges="nearest"` a monotonic series is left as it is, and so are its end values.
    """
    width = min(width, len(values) - 1) | 1  # `| 1` makes it odd.
    return median_filter(values, width, mode=edges) if width > 1 else values


def spread(residuals: Array) -> float:
    """Estimate the standard deviation about zero, taking no notice of outliers."""
    # For normal noise, the standard deviation is 1.4826 times the median of the absolute values.
    # A long series is thinned for speed.
    return 1.4826 * float(np.median(np.abs(residuals[:: 1 + len(residuals) // 20_000])))


def white_noise(values: Array) -> float:
    """Estimate the noise on a smooth curve from third differences, in which the curve cancels."""
    if len(values) <= 12:
        return 0.0
    # A third difference has the weights 1, −3, 3 and −1, whose squares add up to 20.
    return spread(np.diff(values, 3)) / math.sqrt(20)


def noise_of_mean(residuals: Array, count: int) -> float:
    """Estimate how much a mean of `count` successive residuals varies, even if correlated."""
    size = max(1, min(count, len(residuals) // 12))
    means = residuals[: len(residuals) // size * size].reshape(-1, size).mean(axis=1)
    return max(spread(means) * math.sqrt(size), spread(residuals)) / math.sqrt(count)


def stretches(mask: Mask) -> list[tuple[int, int]]:
    """List the first index and the index past the last of each unbroken run of True."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def covariance(influence: Array, design: Array, residuals: Array) -> Array:
    """Estimate the covariance of `influence @ noise` from the residuals of a fit.

    influence (p, n) maps errors in the samples to errors in p parameters; design (n, k) is the
    fit's Jacobian. Samples are in order of time and weighted to about equal variance.

    A plain covariance takes the noise for white, and real logs then give far too small a u.
    Here it is white plus exponentially correlated, and the result is averaged over the share
    and the length of the correlation, each weighted by its restricted likelihood (Patterson and
    Thompson, 1971), which allows for the part of the noise that the fit absorbed.
    """
    starts = np.unique(np.linspace(0, len(residuals), _BINS, endpoint=False).astype(int))
    root = np.sqrt(np.diff(starts, append=len(residuals)))[:, None]
    influence, design, binned = (
        np.add.reduceat(part, starts) / root for part in (influence.T, design, residuals[:, None])
    )
    # Only the part of the residuals that the fit cannot absorb says anything about the noise.
    basis, sizes, _ = np.linalg.svd(design / (np.linalg.norm(design, axis=0) + 1e-300))
    unfitted = basis[:, np.count_nonzero(sizes > 1e-7) :]
    left = unfitted.T @ binned[:, 0]
    freedom = unfitted.shape[1]
    if not left.any():
        return np.zeros((influence.shape[1],) * 2)

    # Each model of the noise is weighted by how well it explains that part.
    models, priors = _noise_models(len(starts))
    seen = unfitted.T @ models @ unfitted
    squares = np.linalg.solve(seen, left[:, None])[:, :, 0] @ left
    log_likelihood = np.log(priors) - (np.linalg.slogdet(seen)[1] + freedom * np.log(squares)) / 2
    weights = np.exp(log_likelihood - log_likelihood.max())
    # Student's variance divides by freedom − 2. The floor keeps that positive for very few samples.
    variances = squares / max(freedom - 2, freedom / 4)
    noise = np.tensordot(weights * variances / weights.sum(), models, 1)
    return influence.T @ noise @ influence


def _noise_models(count: int) -> tuple[Array, Array]:
    """Return correlation matrices (m, count, count) and their prior weights. The first is white."""
    lags = np.abs(np.subtract.outer(np.arange(count), np.arange(count)))
    white = np.eye(count)
    coloured = [
        share * np.exp(-lags / length) + (1 - share) * white
        for length in np.geomspace(0.5, max(1, count / 6), 6)
        for share in (0.3, 0.7, 0.99)
    ]
    # White noise has two thirds of the prior weight.
    return np.array([white, *coloured]), np.array([2.0 * len(coloured), *[1.0] * len(coloured)])
