"""The quantiles that confidence limits need. SciPy is slow to import, so it waits until needed."""

from typing import Any

from relkit._engine import checks


def expected_failures(r: int, confidence: float, terminated: str) -> tuple[float, float]:
    """Limits on λT. Half a chi-square variable with 2r degrees of freedom is gamma with shape r."""
    from scipy.special import gammainccinv, gammaincinv

    tail = tail_area(confidence)
    fewest = float(gammaincinv(float(r), tail)) if r else 0.0
    return fewest, float(gammainccinv(float(r + (terminated == "time")), tail))


def tail_area(confidence: Any) -> float:
    confidence = checks.number("confidence", checks.probability("confidence", confidence))
    if confidence in (0, 1):
        raise ValueError(f"confidence must be above 0 and below 1, such as 0.95, got {confidence:g}")
    return (1 - confidence) / 2


def z_score(confidence: float) -> float:
    from scipy.special import ndtri

    return -float(ndtri(tail_area(confidence)))
