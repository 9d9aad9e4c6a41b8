"""A linear fit that averages over how noisy the log is and how irregular the machine may be.

Every unknown has a normal prior. The sizes of the priors, and the size and correlation of the
noise, are not known either, so each choice of them is weighted by how well it explains the log
(Bayesian model averaging). A bend that the log shows is followed, and one that its noise could
hide widens the answer.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..series import Array, Indices

BINS = 64  # The rows are averaged into this many bins, which show any bend that matters.

# The models of the noise that are tried. Each gives the share of the variance that is correlated,
# the length of that correlation as a share of the log, and the model's prior weight.
_NOISES = (
    (0.0, 1.0, 0.76),
    *((share, length, 0.04) for share in (0.5, 0.98) for length in (0.004, 0.015, 0.06)),
)
# One more model is for a short log that was read by eye, whose errors are mostly in its times.
_BY_EYE = 1.0  # Its prior weight is that of all the others together.
_READING = 0.05  # The variance of the reading itself is this share of that from the timing.
# The sizes of the noise that are tried, as multiples of the values' root mean square. Their steps
# of 15 % are finer than 64 bins can tell apart.
_SCALES = np.geomspace(1e-3, 10, 67)
_NEGLIGIBLE = 1e-9
_FINEST = 2e-6  # Noise under this share of the widest prior would be lost in rounding.


@dataclass(frozen=True, eq=False)
class Terms:
    """Columns whose coefficients are all about as large: one of `sizes`, each with its weight."""

    columns: Array
    sizes: Mapping[float, float]


@dataclass(frozen=True, eq=False)
class Posterior:
    """The fitted coefficients of all the columns, in order, and their covariance."""

    mean: Array
    covariance: Array
    noise: Array  # the part of the covariance that a repeat of the run would average out

    def figure(self, weights: Array) -> tuple[float, float, float]:
        """Return a weighted sum of the first coefficients, its u from noise, and from priors."""
        weights = np.pad(weights, (0, len(self.mean) - len(weights)))
        whole, noise = (
            abs(float(weights @ part @ weights)) for part in (self.covariance, self.noise)
        )
        return float(weights @ self.mean), math.sqrt(noise), math.sqrt(max(whole - noise, 0))


def bin_starts(progress: Array) -> Indices:
    """Return the first row of each bin, in equal steps of a rising `progress`."""
    if len(progress) <= BINS:
        return np.arange(len(progress))
    steps = np.linspace(progress[0], progress[-1], BINS, endpoint=False)
    return np.unique(np.searchsorted(progress, steps))


def regress(
    values: Array, noise: Array, starts: Indices, terms: Sequence[Terms], slope: Array | None = None
) -> Posterior:
    """Fit the terms to `values`, which are in order of time and are binned from `starts`.

    Only the ratios of the values' `noise` to each other matter.

    If the log has only a few rows, they were most likely read by eye, a little early or late. Their
    errors then go with the `slope` of the signal.
    """
    counts = np.diff(starts, append=len(values))
    weights = (noise / np.median(noise)) ** -2.0
    totals = np.add.reduceat(weights, starts)
    rows = np.column_stack([values, *(term.columns for term in terms)])
    binned = np.add.reduceat(rows * weights[:, None], starts) / np.sqrt(totals)[:, None]

    # A choice gives each family of terms one of its sizes. Every choice is tried.
    choices = list(itertools.product(*(term.sizes.items() for term in terms)))
    widths = [term.columns.shape[1] for term in terms]
    sizes = np.repeat([[size for size, _ in choice] for choice in choices], widths, axis=1)
    priors = np.log([[weight for _, weight in choice] for choice in choices]).sum(axis=1)
    floor = _FINEST * float(np.abs(binned[:, 1:] * sizes.max(axis=0)).max())
    scales = np.maximum(np.sqrt(np.mean(binned[:, 0] ** 2)) * _SCALES, floor)

    noises = [(_correlation(starts, counts, s, rows * len(values)), w) for s, rows, w in _NOISES]
    if slope is not None and len(starts) == len(values):
        timing = (slope / slope.max()) ** 2
        noises.append((np.diag(_READING + timing / timing.mean()), _BY_EYE))
    # Fit once for each model of the noise, after a transformation that makes that noise white.
    parts = []
    for correlation, weight in noises:
        root = np.linalg.cholesky(correlation)
        white = np.linalg.solve(root, binned)
        evidence, *moments = _solve(white[:, 0], white[:, 1:], sizes, priors, scales)
        parts.append((evidence + math.log(weight) - np.log(np.diag(root)).sum(), *moments))
    evidences, means, squares, by_noise = map(np.array, zip(*parts, strict=True))
    shares = np.exp(evidences - np.logaddexp.reduce(evidences))
    mean = shares @ means
    covariance = np.tensordot(shares, squares, 1) - np.outer(mean, mean)
    return Posterior(mean, covariance, np.tensordot(shares, by_noise, 1))


def _solve(
    values: Array, design: Array, sizes: Array, priors: Array, scales: Array
) -> tuple[float, Array, Array, Array]:
    """Fit under white noise, averaging over the sizes of the priors and the scales of the noise.

    It returns the logarithm of the evidence, and the coefficients' mean, their mean square, and the
    part of their covariance that is due to noise.
    """
    # With each coefficient scaled by its prior, the fit falls apart into independent ones along the
    # eigenvectors of the normal matrix. So one decomposition serves every scale of the noise.
    gains, axes = np.linalg.eigh(design.T @ design * sizes[:, :, None] * sizes[:, None, :])
    axes = axes * sizes[:, :, None]
    gains = np.maximum(gains, 0)[:, None]  # (choice, scale, axis) from here on
    projections = (values @ design @ axes)[:, None]
    variance = scales[:, None] ** 2
    coefficients = projections / (gains + variance)
    misfit = np.maximum(values @ values - np.sum(projections * coefficients, axis=2), 0) / scales**2
    log_weights = priors[:, None] - (misfit + np.log1p(gains / variance).sum(axis=2)) / 2
    # A handful of rows can be matched exactly, which is no reason to take them for exact. So the
    # first term is a prior against very small noise. The second normalises the likelihood.
    log_weights += np.log(np.minimum(_SCALES, 1)) - len(values) * np.log(scales)
    evidence = float(np.logaddexp.reduce(log_weights, axis=None))
    weights = np.exp(log_weights - evidence)
    used = weights.sum(axis=0) > _NEGLIGIBLE  # Most scales can be dropped, which saves time.
    weights = weights[:, used, None]
    coefficients = coefficients[:, used]
    variance = variance[used]

    def over_axes(variances: Array) -> Array:
        """Turn variances along the eigenvectors into the coefficients' mean covariance."""
        scaled = axes * np.sum(weights * variances, axis=1)[:, None]
        return np.tensordot(scaled, axes, ((0, 2), (0, 2)))

    means = coefficients @ axes.transpose(0, 2, 1)
    unknown = variance / (gains + variance)
    square = np.tensordot(weights * means, means, ((0, 1), (0, 1))) + over_axes(unknown)
    return (
        evidence,
        np.sum(weights * means, axis=(0, 1)),
        square,
        over_axes(unknown * (1 - unknown)),
    )


def _correlation(starts: Indices, counts: Indices, share: float, length: float) -> Array:
    """Return the correlation matrix of the bins' means.

    The part `share` of the noise has a correlation that fades as exp(−rows/length). The rest of it
    is white.
    """
    width = counts / length
    mean = -np.expm1(-width) / width  # of the fading exponential, over one bin
    gaps = np.maximum(np.subtract.outer(starts, starts + counts), 0)
    slow = np.exp(-(gaps + gaps.T) / length) * np.outer(mean, mean)
    np.fill_diagonal(slow, 2 * (1 - mean) / width)  # its mean over all pairs of rows in one bin
    slow *= np.sqrt(np.outer(counts, counts))
    return share * slow / np.diag(slow).mean() + (1 - share) * np.eye(len(starts))
