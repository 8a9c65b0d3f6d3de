"""What only the six subroutines use: argument checks, callbacks, guards, W and the printout."""
