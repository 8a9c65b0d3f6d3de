"""The little that the port and the rest both need. It imports from no other part of fmcga."""
