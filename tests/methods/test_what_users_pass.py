"""Values of complex type, complex steps, and messages in the caller's own words."""

import numpy as np
import pytest
from hard import ZERO, bowl, bowl_jac
from numpy.testing import assert_allclose
from scipy import optimize

from fmcga import minimize, scipy_method
from fmcga.study import compare, trace

H = np.array([[0.3, 0.5 - 0.2j], [0.5 + 0.2j, -1.0]])


@pytest.mark.parametrize(("ground", "size"), [(-1, 1e-20), (-1, 1), (-1, 1e9), (0, 1e-20), (0, 50)])
def test_a_real_value_may_have_a_complex_type(ground, size):
    h = size * (H + (ground - np.linalg.eigvalsh(H)[0]) * np.eye(2))

    def energy(p):
        psi = np.array([np.cos(p[0]), np.exp(1j * p[1]) * np.sin(p[0])])
        return np.vdot(psi, h @ psi)

    result = minimize(energy, [0.6, 0.3], tol=1e-6 * size)
    assert result.success and result.fun / size == pytest.approx(ground, abs=1e-10)


def test_a_real_gradient_may_have_a_complex_type():
    def jac(x):
        return np.fft.ifft(np.fft.fft(2 * (x - np.arange(7))))

    result = minimize(lambda x: ((x - np.arange(7)) ** 2).sum(), np.ones(7) / 3, jac=jac)
    assert_allclose(result.x, np.arange(7), atol=1e-6)


@pytest.mark.parametrize(("size", "x0"), [(1e-20, 2.0), (1.0, 2.0), (1.0, 1e10)])
def test_a_truly_complex_value_is_outside_the_domain(size, x0):
    result = minimize(lambda x: size * (1 + float(x[0]) ** 1.5 + x[0]), [x0], tol=1e-6 * size)
    assert not result.success and abs(result.x[0]) < 1e-6
    with pytest.raises(TypeError, match="complex"):
        minimize(lambda x: -1 - 1e-9j, [0.0])


@pytest.mark.parametrize("double", [0.0, 1.0])
def test_complex_steps_in_single_precision(double):
    def fun(x):
        single = x.astype("F" if np.iscomplexobj(x) else "f")
        return ((single - 3) ** 2).sum() + double * ((x - 1) ** 2).sum()

    assert_allclose(minimize(fun, [0.0, 0.0], jac="cs").x, 3 - double, rtol=1e-5)


def test_a_complex_step_is_small_beside_a_tiny_x():
    result = minimize(lambda x: np.log(x * x).sum(), [1e-27, -1e-27], jac="cs", tol=1e99)
    assert_allclose(result.jac, [2e27, -2e27], rtol=1e-14)


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        ("BFGS", {"maxcor": 5}, "Unknown option 'maxcor' for 'BFGS'.$"),
        ("lbfgs", {"ftol": 1e-9}, "'ftol' has no effect .* gradient alone, so set gtol.$"),
        ("lbfgs", {"maxls": 5}, "'maxls' has no effect .* maxfev limits the calls.$"),
        ("opcg2", {"c2": 0.5}, "'c2' has no effect"),
        ("hz", {"hess": abs}, "Hessian"),
    ],
)
def test_a_warning_has_the_callers_words_and_line(method, options, words):
    extras = options if "hess" in options else {"options": options}
    for call, how in (minimize, method), (optimize.minimize, scipy_method(method)):
        with pytest.warns(Warning, match=words) as caught:
            call(bowl, ZERO, (), how, bowl_jac, **extras)
        assert [warning.filename for warning in caught] == [__file__]


def test_errors_and_messages_have_the_callers_words():
    assert "Raise maxfun" in minimize(bowl, ZERO, options={"maxfun": 3}).message
    assert "larger tol" in minimize(lambda x: bowl(x) + 1e9, ZERO, tol=1e-12).message
    for call in [
        lambda options: minimize(bowl, ZERO, options=options),
        lambda options: trace("wood", "lbfgs", options=options),
        lambda options: compare("lbfgs", "wood", options=options),
        lambda options: compare(("hz", options), "wood"),
    ]:
        with pytest.raises(ValueError, match="maxcor"):
            call({"maxcor": 0})
