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


def solid_green(time, offset, vp, vs, density):
    """The displacement for a unit force along each axis, indexed by time, component and axis."""
    distance = numpy.linalg.norm(offset)
    along = numpy.outer(offset, offset) / distance**2
    across = numpy.eye(len(offset)) - along
    if len(offset) == 2:
        angles, spacing = numpy.linspace(0, 5, 2000, endpoint=False, retstep=True)
        angles = angles + spacing / 2
        p, s = (green_2d(time, distance, speed) for speed in (vp, vs))
        near = sum(sign / speed**2 * ricker(time[:, None] - distance / speed * numpy.cosh(angles))
                   @ numpy.sinh(angles)**2 for sign, speed in ((1, vp), (-1, vs)))
        near = near * spacing / (2 * numpy.pi)
    else:
        lags, spacing = numpy.linspace(distance / vp, distance / vs, 500, False, retstep=True)
        lags = lags + spacing / 2
        p, s = (green_3d(time, distance, speed) for speed in (vp, vs))
        near = ricker(time[:, None] - lags) @ lags * spacing / (4 * numpy.pi * distance**3)
    terms = (p, along), (s, across), (near, (len(offset) - 1) * along - across)
    return sum(numpy.multiply.outer(*term) for term in terms) / density


def solid_moment(time, offset, tensor, *medium):
    """A moment tensor is a sum of couples of forces."""
    arm = 1e-4
    return sum((solid_green(time, offset - arm * axis, *medium)
                - solid_green(time, offset + arm * axis, *medium)) @ forces
               for axis, forces in zip(numpy.eye(len(offset)), tensor)) / (2 * arm)
