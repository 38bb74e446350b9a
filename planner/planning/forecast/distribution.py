"""The negative binomial distribution of demand over a number of days."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from planner.planning.arrays import Columns, Flags, Floats, Ints

TINY = 1e-12
# Up to that level, the true mass is at least this share of `mass`. Beyond it, rounding grows.
LARGEST_SURE, SURE_SHARE = 10_000, 0.999


@dataclass(frozen=True)
class NegativeBinomial(Columns):
    """With variance mean x (1 + phi)."""

    mean: Floats
    phi: Floats

    @property
    def deviation(self) -> Floats:
        return np.sqrt(self.mean * (1 + self.phi))

    @property
    def variation(self) -> Floats:
        return self.deviation / np.maximum(self.mean, TINY)

    def stretched(self, factor: Floats) -> "NegativeBinomial":
        return NegativeBinomial(self.mean * factor, self.phi * factor)

    def plus(self, mean: Floats, variance: Floats) -> "NegativeBinomial":
        """With something independent added. A row that gets nothing stays exactly as it is."""
        total = self.mean + mean
        phi = np.maximum((self.deviation**2 + variance) / np.maximum(total, TINY) - 1, self.phi)
        return NegativeBinomial(total, np.where(mean > 0, phi, self.phi))

    def survival(self, level: Floats) -> Floats:
        """The probability that demand is above a whole number.

        >>> geometric = NegativeBinomial(np.array([1.0]), np.array([1.0]))
        >>> geometric.survival(np.array([2.0]))
        array([0.125])
        """
        shape = np.maximum(self.mean, TINY) / self.phi
        above = scipy.special.betainc(np.maximum(level, 0) + 1, shape, self.phi / (1 + self.phi))
        return np.where(level < 0, 1, above)

    def near_quantile(self, risk: Floats | float) -> Floats:
        """Wilson and Hilferty's approximation, for the gamma with the same mean and variance."""
        ninth = (1 + self.phi) / (9 * np.maximum(self.mean, TINY))
        root: Floats = np.maximum(1 - ninth - scipy.special.ndtri(risk) * np.sqrt(ninth), 0)
        return np.rint(self.mean * root**3)

    def mass(self, level: Floats) -> Floats:
        """The probability that demand is just that whole number."""
        shape = np.maximum(self.mean, TINY) / self.phi
        ways = -scipy.special.betaln(level + 1, shape) - np.log(level + shape)
        return np.asarray(
            np.exp(ways - level * np.log1p(1 / self.phi) - shape * np.log1p(self.phi))
        )

    def quantile(self, risk: Floats) -> Floats:
        """The least level that demand exceeds with at most that probability."""
        guess = self.near_quantile(risk)
        above = self.survival(guess)
        level = np.where(above <= risk, guess, guess + 1)
        # That is right if the risk lies within the mass at that level, which is quick to work out.
        is_sure = (level == 0) | (np.abs(above - risk) < SURE_SHARE * self.mass(level))
        is_sure &= level < LARGEST_SURE
        rest, its_risk = self[~is_sure], risk[~is_sure]
        level[~is_sure] = smallest_level(
            lambda at, trial: rest[at].survival(trial) <= its_risk[at], level[~is_sure]
        )
        return level


def smallest_level(suffices: Callable[[Ints, Floats], Flags], guess: Floats) -> Floats:
    """For each row, the least whole number from 0 up that suffices.

    Steps away from the guess double until they pass the answer, and then halve. A good guess so
    costs two evaluations, and only the rows that are still open are evaluated.
    """
    fails, works = np.full(len(guess), -1.0), np.full(len(guess), np.inf)
    rows, trial = np.arange(len(guess)), guess
    for doubling in range(200):
        enough = suffices(rows, trial)
        works[rows[enough]], fails[rows[~enough]] = trial[enough], trial[~enough]
        rows = rows[works[rows] - fails[rows] > np.maximum(1, 1e-12 * fails[rows])]
        if not len(rows):
            return works
        low, high, step = fails[rows], works[rows], 2.0**doubling
        middle = np.floor((low + high) / 2)
        trial = np.where(low < 0, np.maximum(high - step, middle.clip(0)), middle)
        trial = np.where(np.isinf(high), low + step, trial)
    raise ArithmeticError("no level of stock reaches the service asked for")
