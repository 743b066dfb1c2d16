(* The words of measure theory. They have no definition: all that is known of them is in Assumed.v. *)

Require Export Pacecheck.Basics.

(* A real function of a vector is Borel measurable. *)
Parameter measurable : forall {I : Index}, ((I -> R) -> R) -> Prop.

(* mean f a low is the expectation of f at the point with the entries a i * e i, where the e i are
   independent, and uniform between low and 1. *)
Parameter mean : forall {I : Index}, ((I -> R) -> R) -> (I -> R) -> R -> R.

(* integral g r t is the Lebesgue integral of g from r to t. *)
Parameter integral : (R -> R) -> R -> R -> R.
