"""A plain two-loop solver for the membrane panel, sharing nothing with the product's.

For each ε1 it guesses ε2 (the outer loop) and the strut angle (the inner loop) until both equilibrium equations hold.
"""

import math

from scipy.optimize import brentq

ES = 200_000


def _stresses(panel, eps1, eps2, theta):
    fc, eps0, rho_l, fy_l, rho_t, fy_t = panel
    xi = 0.9 / math.sqrt(1 + 600 * eps1)
    x = -eps2 / (xi * eps0)
    f2 = -xi * fc * (2 * x - x * x if x <= 1 else 1 - ((x - 1) / (2 / xi - 1)) ** 2)
    f1 = 0.33 * math.sqrt(fc) * (eps1 / 0.00008 if eps1 < 0.00008 else (0.00008 / eps1) ** 0.4)
    s2, c2 = math.sin(theta) ** 2, math.cos(theta) ** 2
    eps_l, eps_t = eps1 * s2 + eps2 * c2, eps1 * c2 + eps2 * s2
    sigma_l = f1 * s2 + f2 * c2 + rho_l * max(-fy_l, min(ES * eps_l, fy_l))
    sigma_t = f1 * c2 + f2 * s2 + rho_t * max(-fy_t, min(ES * eps_t, fy_t))
    return sigma_l, sigma_t, (f1 - f2) * math.sin(2 * theta) / 2, (eps1 - eps2) * math.sin(2 * theta)


def state(panel, eps1):
    """τ and γ at a given ε1, short of crushing."""

    def angle(eps2):
        def unbalanced(theta):
            sigma_l, sigma_t, *_ = _stresses(panel, eps1, eps2, theta)
            return sigma_l - sigma_t

        return brentq(unbalanced, 1e-6, math.pi / 2 - 1e-6, xtol=1e-12)

    at_crushing = -0.9 / math.sqrt(1 + 600 * eps1) * panel[1]
    eps2 = brentq(lambda eps2: _stresses(panel, eps1, eps2, angle(eps2))[0], at_crushing, -1e-14, xtol=1e-16)
    return _stresses(panel, eps1, eps2, angle(eps2))[2:]
