"""The ``fmcga`` command: it reads what people type, and hands the work to `fmcga.study`."""
