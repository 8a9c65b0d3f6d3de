"""The conjugate gradient family behind one SciPy-style call.

The public names are exported by `fmcga` itself; the modules here are internal.
"""
