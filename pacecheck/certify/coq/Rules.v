(* The lemmas and tactics that exported proofs are made of. *)

Require Import List ClassicalEpsilon.
Require Export Lra Lia Classical_Prop FunctionalExtensionality PropExtensionality.
Require Export Pacecheck.Basics.
#[export] Unset Lia Cache.
#[export] Unset Nra Cache.

(* The kernel's rules *)

Lemma carry {A B : Prop} : A = B -> A -> B.
Proof. now intros ->. Qed.

Lemma applied {A B : Type} {f g : A -> B} {a b : A} : f = g -> a = b -> f a = g b.
Proof. now intros -> ->. Qed.

Lemma some_example (A : Type) (any : A) (P : A -> Prop) : (exists x, P x) -> P (some any P).
Proof. apply epsilon_spec. Qed.

Lemma some_counterexample (A : Type) (any : A) (P : A -> Prop) :
  P (some any (fun x => ~ P x)) -> forall x, P x.
Proof.
  intros H x. apply NNPP. intros N. apply (some_example A any (fun x => ~ P x)); eauto.
Qed.

Lemma same_values (A B : Type) (f g : A -> B) : (f = g) = (forall x, f x = g x).
Proof.
  apply propositional_extensionality. split; [now intros -> | apply functional_extensionality].
Qed.

Definition one_member : Index.
Proof.
  refine (Build_Index unit (tt :: nil) _ _ tt); [repeat constructor; easy | intros []; now left].
Defined.

(* What a solver knows of its own accord *)

Lemma both_true {A B : Prop} : A -> B -> A = B.
Proof. intros. apply propositional_extensionality. tauto. Qed.

Lemma both_false {A B : Prop} : ~ A -> ~ B -> A = B.
Proof. intros. apply propositional_extensionality. tauto. Qed.

Lemma when_true {A : Type} {c : Prop} {a b : A} : c -> when c a b = a.
Proof. unfold when. now destruct excluded_middle_informative. Qed.

Lemma when_false {A : Type} {c : Prop} {a b : A} : ~ c -> when c a b = b.
Proof. unfold when. now destruct excluded_middle_informative. Qed.

Lemma when_applied {A B : Type} (c : Prop) (f g : A -> B) x : when c f g x = when c (f x) (g x).
Proof. unfold when. now destruct excluded_middle_informative. Qed.

Ltac by_cases := unfold Rmin, Rmax, Rabs; try destruct Rle_dec; try destruct Rcase_abs; intros; lra.

Lemma real_min_if {a b} : a <= b -> Rmin a b = a. Proof. by_cases. Qed.
Lemma real_min_else {a b} : ~ a <= b -> Rmin a b = b. Proof. by_cases. Qed.
Lemma real_max_if {a b} : a <= b -> Rmax a b = b. Proof. by_cases. Qed.
Lemma real_max_else {a b} : ~ a <= b -> Rmax a b = a. Proof. by_cases. Qed.
Lemma real_abs_if {a} : 0 <= a -> Rabs a = a. Proof. by_cases. Qed.
Lemma real_abs_else {a} : ~ 0 <= a -> a + Rabs a = 0. Proof. by_cases. Qed.
Lemma int_min_if {a b} : (a <= b -> Z.min a b = a)%Z. Proof. lia. Qed.
Lemma int_min_else {a b} : (~ a <= b -> Z.min a b = b)%Z. Proof. lia. Qed.
Lemma int_max_if {a b} : (a <= b -> Z.max a b = b)%Z. Proof. lia. Qed.
Lemma int_max_else {a b} : (~ a <= b -> Z.max a b = a)%Z. Proof. lia. Qed.
Lemma int_abs_if {a} : (0 <= a -> Z.abs a = a)%Z. Proof. lia. Qed.
Lemma int_abs_else {a} : (~ 0 <= a -> a + Z.abs a = 0)%Z. Proof. lia. Qed.

Lemma inverse_of_positive {a} : 0 < a -> 0 < / a /\ a * / a = 1.
Proof. split; [now apply Rinv_0_lt_compat | field; lra]. Qed.

Lemma inverse_of_negative {a} : a < 0 -> / a < 0 /\ a * / a = 1.
Proof. split; [now apply Rinv_lt_0_compat | field; lra]. Qed.

Lemma int_le_if {a b} : (a <= b)%Z -> IZR a <= IZR b. Proof. apply IZR_le. Qed.
Lemma int_le_else {a b} : ~ (a <= b)%Z -> IZR b + 1 <= IZR a.
Proof. intros. rewrite <- plus_IZR. apply IZR_le. lia. Qed.
Lemma int_lt_if {a b} : (a < b)%Z -> IZR a + 1 <= IZR b.
Proof. intros. apply int_le_else. lia. Qed.
Lemma int_lt_else {a b} : ~ (a < b)%Z -> IZR b <= IZR a.
Proof. intros. apply IZR_le. lia. Qed.
Lemma int_eq_if {a b} : a = b -> IZR a = IZR b. Proof. now intros ->. Qed.
Lemma int_eq_else {a b} : a <> b -> IZR a + 1 <= IZR b \/ IZR b + 1 <= IZR a.
Proof. intros. destruct (Z_dec' a b) as [[]|]; auto using int_lt_if. easy. Qed.

(* Hints for lra: products of what is known to be positive, non-negative or zero *)

Lemma gap_le {a b} : a <= b -> 0 <= b - a. Proof. lra. Qed.
Lemma gap_lt {a b} : a < b -> 0 < b - a. Proof. lra. Qed.
Lemma gap_not_le {a b} : ~ a <= b -> 0 < a - b. Proof. lra. Qed.
Lemma gap_not_lt {a b} : ~ a < b -> 0 <= a - b. Proof. lra. Qed.
Lemma square a : 0 <= a * a. Proof. nra. Qed.
Lemma weakly {a} : 0 < a -> 0 <= a. Proof. lra. Qed.
Lemma times_lt {a b} : 0 < a -> 0 < b -> 0 < a * b. Proof. nra. Qed.
Lemma times_le {a b} : 0 <= a -> 0 <= b -> 0 <= a * b. Proof. nra. Qed.
Lemma times_eq c {a b} : a = b -> c * (b - a) = 0. Proof. intros ->. ring. Qed.

(* Suprema *)

Lemma sup_is_least {A : Type} (any : A) (f : A -> R) c :
  (forall x, f x <= c) -> (forall x, f x <= sup f) /\ sup f <= c.
Proof.
  intros H. set (E := fun y => exists x, y = f x).
  assert (U : is_upper_bound E c) by (intros y [x ->]; apply H).
  assert (L : is_lub E (sup f)).
  { apply (some_example R 0 (is_lub E)).
    destruct (completeness E) as [m M]; [exists c; exact U | | exists m; exact M].
    exists (f any), any. reflexivity. }
  split; [intros x; apply L; now exists x | now apply L].
Qed.

Definition largest {I : Index} (f : I -> R) (l : list I) : R :=
  fold_right (fun i rest => Rmax (f i) rest) (f (some_member I)) l.

Lemma largest_is_attained {I : Index} (f : I -> R) l :
  (forall i, In i l -> f i <= largest f l) /\ exists i, f i = largest f l.
Proof.
  induction l as [|a l [above [k K]]]; simpl; [split; [easy | eauto] | split].
  - intros i [-> | H]; [apply Rmax_l | eapply Rle_trans; [now apply above | apply Rmax_r]].
  - apply Rmax_case; eauto.
Qed.

Lemma sup_is_largest {I : Index} (f : I -> R) : sup f = largest f (members I).
Proof.
  destruct (largest_is_attained f (members I)) as [above [k K]].
  destruct (sup_is_least k f _ (fun i => above i (all_listed I i))) as [H ?].
  specialize (H k). lra.
Qed.

(* Examples: the ways for a formula to be false, and arithmetic on known numbers *)

Lemma not_left {A B : Prop} : ~ A -> ~ (A /\ B). Proof. tauto. Qed.
Lemma not_right {A B : Prop} : ~ B -> ~ (A /\ B). Proof. tauto. Qed.
Lemma neither {A B : Prop} : ~ A -> ~ B -> ~ (A \/ B). Proof. tauto. Qed.
Lemma not_not {A : Prop} : A -> ~ ~ A. Proof. tauto. Qed.
Lemma emptily {A B : Prop} : ~ A -> A -> B. Proof. tauto. Qed.
Lemma not_implies {A B : Prop} : A -> ~ B -> ~ (A -> B). Proof. tauto. Qed.
Lemma not_all {A : Type} {P : A -> Prop} x : ~ P x -> ~ forall x, P x. Proof. auto. Qed.
Lemma not_some {A : Type} {P : A -> Prop} : (forall x, ~ P x) -> ~ exists x, P x.
Proof. firstorder. Qed.

Ltac plainly := solve [lra | lia | congruence | intuition (lra || lia || congruence)].

Ltac is_plain t :=
  lazymatch t with
  | context [@when] => fail | context [Rmin] => fail | context [Rmax] => fail
  | context [Rabs] => fail | _ => idtac
  end.

Ltac write_out :=
  cbv -[Rplus Rminus Rmult Rdiv Ropp Rinv pow IZR Rle Rlt Rmin Rmax Rabs ln exp sqrt Z.le Z.lt
        not when sup].

Ltac evaluate :=
  write_out;
  repeat match goal with
  | |- context [@sup ?A ?f] => rewrite (sup_is_largest f : @sup A f = _); write_out
  | |- context [when ?c ?a ?b] =>
      is_plain c; first [rewrite (@when_true _ c a b) by plainly
                        | rewrite (@when_false _ c a b) by plainly]; write_out
  | |- context [Rmin ?a ?b] =>
      is_plain (a, b); first [rewrite (Rmin_left a b) by lra | rewrite (Rmin_right a b) by lra]
  | |- context [Rmax ?a ?b] =>
      is_plain (a, b); first [rewrite (Rmax_left a b) by lra | rewrite (Rmax_right a b) by lra]
  | |- context [Rabs ?a] =>
      is_plain a; first [rewrite (Rabs_right a) by lra | rewrite (Rabs_left a) by lra]
  end;
  plainly.
