"""The CDC 170's arithmetic, and what it takes to run a caller's FUNCT and GRAD in it."""
