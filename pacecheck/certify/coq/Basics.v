(* The words of the statements, beyond those of Coq's own reals. Read this file with them. *)

Require Import List ClassicalEpsilon.
Require Export Reals.
Open Scope R_scope.

(* Any finite, non-empty set, such as that of the buyers. *)
Record Index := {
  member :> Type;
  members : list member;
  each_once : NoDup members;
  all_listed : forall i, In i members;
  some_member : member }.

(* Any non-empty set, such as that of the outcomes. *)
Record Space := { point :> Type; some_point : point }.

(* a if the condition holds, and b if not. *)
Definition when {A : Type} (condition : Prop) (a b : A) : A :=
  if excluded_middle_informative condition then a else b.

(* Something with the property P, if there is any. The first argument shows that A is not empty. *)
Definition some {A : Type} (any : A) (P : A -> Prop) : A := epsilon (inhabits any) P.

Definition sum {I : Index} (f : I -> R) : R := fold_right (fun i rest => f i + rest) 0 (members I).

(* The least upper bound of the values of f, if they are bounded. Over an index, their maximum. *)
Definition sup {A : Type} (f : A -> R) : R := some 0 (is_lub (fun y => exists x, y = f x)).

Definition inf {A : Type} (f : A -> R) : R := - sup (fun x => - f x).

(* f 0 + ... + f (n - 1). *)
Definition series (f : Z -> R) (n : Z) : R :=
  nat_rect (fun _ => R) 0 (fun t so_far => so_far + f (Z.of_nat t)) (Z.to_nat n).

(* f applied to x, n times. *)
Definition iterate {A : Type} (f : A -> A) (x : A) (n : Z) : A := Nat.iter (Z.to_nat n) f x.
