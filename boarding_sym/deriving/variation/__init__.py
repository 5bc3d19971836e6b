"""From a functional to its Euler-Lagrange equations, first integrals and general solution."""
