"""Exact traces of point sources in open space, and how far a computed trace is from another."""

import numpy


def ricker(time, frequency=1, delay=None):
    late = time - (1.2 / frequency if delay is None else delay)
    square = (numpy.pi * frequency * late) ** 2
    return (1 - 2 * square) * numpy.exp(-square)


def green_1d(time, distance, speed=1, frequency=1):
    """The integral of Ricker's wavelet over 2c."""
    late = time - distance / speed - 1.2 / frequency
    return late * numpy.exp(-(numpy.pi * frequency * late) ** 2) / (2 * speed)


def green_2d(time, distance, speed=1, wavelet=ricker):
    """The convolution with 1/(2 pi c sqrt(c²s² - r²)), made smooth by s = cosh(a) r/c."""
    angles, spacing = numpy.linspace(0, 5, 2000, endpoint=False, retstep=True)
    lags = distance / speed * numpy.cosh(angles + spacing / 2)
    return wavelet(time[:, None] - lags).sum(axis=1) * spacing / (2 * numpy.pi * speed**2)


def green_3d(time, distance, speed=1, wavelet=ricker):
    return wavelet(time - distance / speed) / (4 * numpy.pi * speed**2 * distance)


def misfit(values, reference):
    """The largest difference, as a share of the reference's peak."""
    return numpy.abs(values - reference).max() / numpy.abs(reference).max()


def points(*positions):
    """The text for a key that takes points."""
    return "; ".join(", ".join(map(str, position)) for position in positions)
