"""Each problem's formula, for a reader. Indices count from 1, and the tests evaluate these."""

_PAIRS = "for i = 1..n/2)\nu = x[2*i-1]\nv = x[2*i]"
_FOURS = "for i = 1..n/4)\na = x[4*i-3]\nb = x[4*i-2]\nc = x[4*i-1]\nd = x[4*i]"
_DATA = "t = k/10\ny = exp(-t) - 5*exp(-10*t)"


def _dixmaan(beta: float, power: int) -> str:
    weight = "(i/n)*" * power
    near = f" + {beta}*sum(x[i]^2*(x[i+1] + x[i+1]^2)^2 for i = 1..n-1)" if beta else ""
    return (
        f"1 + sum({weight}x[i]^2 for i = 1..n){near} + 0.125*sum(x[i]^2*x[i+m]^4 for i = 1..2*m)"
        f" + 0.125*sum({weight}x[i]*x[i+2*m] for i = 1..m)\nm = floor(n/3)"
    )


# The first line is F, and the others define its letters.
FORMULAS = {
    "tridia": "sum(i*(2*x[i] - x[i-1])^2 for i = 2..n)",
    "nondia": "sum(100*(x[1] - x[i]^2)^2 + (1 - x[2])^2 for i = 2..n)",
    "exp2": f"sum((exp(-x[1]*t) - 5*exp(-x[2]*t) - y)^2 for k = 1..10)\n{_DATA}",
    "brent": "16*(x[1] + x[2])^2 + ((x[1] - x[2])*c + 3*x[1] + 5*x[2])^2\n"
    "c = (x[1] - 2)^2 + x[2]^2",
    "p1": f"sum(sum((exp(-u*t) - 5*exp(-v*t) - y)^2 for k = 1..10) {_PAIRS}\n{_DATA}",
    "p3": f"sum((exp(-x[1]*t) - x[3]*exp(-x[2]*t) - y)^2 for k = 1..10)\n{_DATA}",
    "p4": f"sum((x[3]*exp(-x[1]*t) - x[4]*exp(-x[2]*t) - y)^2 for k = 1..10)\n{_DATA}",
    "p5": "100*(x[2] - x[1]^2)^2 + (1 - x[1])^2",
    "p6": "100*(x[2] - x[1]^2)^8 + (1 - x[1])^8",
    "mcguire-wolfe": "(u^2 + 2*v^2 + 3*w^2)/2 - (0.048*u^3 - 0.119*v^3 + 0.040*w^3)/3"
    " - u^2*(0.100*v + 0.082*w) - v^2*(0.170*u - 0.098*w) - w^2*(0.193*u - 0.026*v)"
    " - 0.102*u*v*w\nu = x[1]\nv = x[2]\nw = x[3]",
    "rosenbrock": f"sum(100*(v - u^2)^2 + (1 - u)^2 {_PAIRS}",
    "white-holst": f"sum(100*(v - u^3)^2 + (1 - u)^2 {_PAIRS}",
    "powell": f"sum((a + 10*b)^2 + 5*(c - d)^2 + (b - 2*c)^4 + 10*(a - d)^4 {_FOURS}",
    "wood": "sum(100*(b - a^2)^2 + (1 - a)^2 + 90*(d - c^2)^2 + (1 - c)^2 + 10*(b + d - 2)^2"
    f" + 0.1*(b - d)^2 {_FOURS}",
    "beale": "sum((1.5 - u*(1 - v))^2 + (2.25 - u*(1 - v^2))^2 + (2.625 - u*(1 - v^3))^2 " + _PAIRS,
    "himmelblau": f"sum((u^2 + v - 11)^2 + (u + v^2 - 7)^2 {_PAIRS}",
    "tridiagonal1": f"sum((u + v - 3)^2 + (u - v + 1)^4 {_PAIRS}",
    "denschnb": f"sum((u - 2)^2*(1 + v^2) + (v + 1)^2 {_PAIRS}",
    "trigonometric": "sum((s + i*(1 - cos(x[i])) - sin(x[i]))^2 for i = 1..n)\n"
    "s = sum(1 - cos(x[j]) for j = 1..n)",
    "penalty1": "0.00001*sum((x[i] - 1)^2 for i = 1..n) + (sum(x[i]^2 for i = 1..n) - 0.25)^2",
    "raydan1": "sum(i*(exp(x[i]) - x[i])/10 for i = 1..n)",
    "raydan2": "sum(exp(x[i]) - x[i] for i = 1..n)",
    "hager": "sum(exp(x[i]) - sqrt(i)*x[i] for i = 1..n)",
    "diagonal2": "sum(exp(x[i]) - x[i]/i for i = 1..n)",
    "perturbed-quadratic": "sum(i*x[i]^2 for i = 1..n) + sum(x[i] for i = 1..n)^2/100",
    "dqrtic": "sum((x[i] - i)^4 for i = 1..n)",
    "arwhead": "sum((x[i]^2 + x[n]^2)^2 - 4*x[i] + 3 for i = 1..n-1)",
    "engval1": "sum((x[i]^2 + x[i+1]^2)^2 - 4*x[i] + 3 for i = 1..n-1)",
    "liarwhd": "sum(4*(x[i]^2 - x[1])^2 + (x[i] - 1)^2 for i = 1..n)",
    "cosine": "sum(cos(x[i]^2 - x[i+1]/2) for i = 1..n-1)",
    "broyden": "sum(((3 - 2*x[i])*x[i] - x[i-1] - 2*x[i+1] + 1)^2 for i = 1..n)\nx[0] = x[n+1] = 0",
    "dixmaana": _dixmaan(0.0, 0),
    "dixmaanc": _dixmaan(0.125, 0),
    "dixmaane": _dixmaan(0.0, 1),
    "dixmaang": _dixmaan(0.125, 1),
}
_SAME = {"p2": "exp2", "p7": "wood", "p8": "powell", "p9": "rosenbrock"}
_SAME |= {"p10": "tridia", "p11": "nondia", "p12": "trigonometric"}
FORMULAS |= {name: FORMULAS[other] for name, other in _SAME.items()}
