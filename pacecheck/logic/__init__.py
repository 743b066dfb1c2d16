"""Terms, the proof kernel, tactics and exact evaluation. Nothing here knows of auctions."""

from pacecheck.logic import printing
from pacecheck.logic.kernel import terms

terms.show = printing.to_text  # so that the kernel need not import the printer
