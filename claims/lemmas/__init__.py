"""Steps that our proofs share. None is a result of the paper."""
