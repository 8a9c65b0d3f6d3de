"""Numbers that more than one part of the package relies on."""

import sys

EPSILON = sys.float_info.epsilon
SLOTS = 19  # the report asks for a workspace of 19*n + m
ARITHMETICS = "double", "cdc170"
