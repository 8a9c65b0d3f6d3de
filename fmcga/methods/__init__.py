"""The front door to the related methods: `minimize`, its options and result, and the table.

The public names are exported by `fmcga` itself; the modules here are internal.
"""
