(* Proofs of the library's facts. Their statements, in Library.v, are exported from the library. *)

Require Import List ClassicalEpsilon.
Require Import Pacecheck.Rules Pacecheck.Library.

(* Sums *)

Lemma sum_zero (I : Index) : sum (fun _ : I => 0) = 0.
Proof. unfold sum. induction (members I); simpl; lra. Qed.

Lemma sum_le {I : Index} (f g : I -> R) : (forall i, f i <= g i) -> sum f <= sum g.
Proof. intros H. unfold sum. induction (members I) as [|a]; simpl; [|specialize (H a)]; lra. Qed.

Lemma sum_additive : Library.sum_additive.
Proof. intros I f g. unfold sum. induction (members I); simpl; lra. Qed.

Lemma sum_homogeneous : Library.sum_homogeneous.
Proof. intros I c f. unfold sum. induction (members I) as [|a l H]; simpl; [|rewrite H]; lra. Qed.

Lemma sum_nonnegative : Library.sum_nonnegative.
Proof. intros I f H. rewrite <- (sum_zero I). now apply sum_le. Qed.

Lemma sum_single : Library.sum_single.
Proof.
  intros I k c. unfold sum. set (total := fold_right _ 0).
  assert (H : forall l, NoDup l -> (In k l -> total l = c) /\ (~ In k l -> total l = 0)).
  { induction 1 as [|a l new _ [inside outside]]; simpl; [tauto|].
    destruct (classic (a = k)) as [-> | N].
    - rewrite when_true, outside by easy. split; [lra | tauto].
    - rewrite when_false by easy. split; intros; [rewrite inside | rewrite outside]; tauto || lra. }
  apply H; [apply each_once | apply all_listed].
Qed.

Lemma sum_positive : Library.sum_positive.
Proof.
  intros I f [H [k K]]. apply Rlt_le_trans with (f k); [easy|].
  rewrite <- (sum_single I k (f k)). apply sum_le. intros i.
  destruct (classic (i = k)) as [-> | N]; [rewrite when_true | rewrite when_false]; auto with real.
Qed.

Lemma sum_swap : Library.sum_swap.
Proof.
  intros I J f. unfold sum at 1 4. induction (members I) as [|a l H]; simpl.
  - now rewrite sum_zero.
  - now rewrite H, sum_additive.
Qed.

Lemma supremum : Library.supremum.
Proof. intros X. exact (sup_is_least (some_point X)). Qed.

Lemma finite_maximum : Library.finite_maximum.
Proof.
  intros I f. rewrite sup_is_largest. destruct (largest_is_attained f (members I)).
  auto using all_listed.
Qed.

Lemma finite_minimum : Library.finite_minimum.
Proof.
  intros I f. unfold inf. destruct (finite_maximum I (fun i => - f i)) as [H [k K]].
  split; [intros i; specialize (H i) | exists k]; lra.
Qed.

(* Logarithms *)

Lemma log_of_one : Library.log_of_one.
Proof. exact ln_1. Qed.

Lemma log_of_product : Library.log_of_product.
Proof. intros x y []. now apply ln_mult. Qed.

Lemma log_increasing : Library.log_increasing.
Proof. intros x y []. now apply ln_increasing. Qed.

Lemma log_below_tangent : Library.log_below_tangent.
Proof.
  intros x y (X & Y & N).
  assert (D : ln x - ln y <> 0) by (intros E; apply N, ln_inv; lra).
  assert (E : y * exp (ln x - ln y) = x).
  { rewrite <- (exp_ln y Y) at 1. rewrite <- exp_plus, Rplus_minus. now apply exp_ln. }
  pose proof (exp_ineq1 _ D). nra.
Qed.

Lemma exp_inverts_log : Library.exp_inverts_log.
Proof. split; [apply exp_pos | apply ln_exp]. Qed.

Lemma square_root : Library.square_root.
Proof. split; [apply sqrt_pos | now apply sqrt_sqrt]. Qed.

(* Whole numbers *)

Lemma induction_on_integers : Library.induction_on_integers.
Proof.
  intros P s [first next]. apply Z.le_ind; [now intros a b -> | easy |].
  intros t ? ?. now apply next.
Qed.

Lemma induction_on_subsets : Library.induction_on_subsets.
Proof.
  intros I P [empty grows] S.
  assert (same : forall A B, P A -> (forall i, A i <-> B i) -> P B).
  { intros A B H E. replace B with A; [easy|]. extensionality i.
    now apply propositional_extensionality. }
  assert (H : forall l, P (fun i => S i /\ In i l)).
  { induction l as [|a l H]; simpl; [apply (same _ _ empty); tauto|].
    destruct (classic (S a /\ ~ In a l)) as [new | old].
    - eapply same; [apply (grows _ a (conj H (fun K => proj2 new (proj2 K))))|].
      simpl. intuition (subst; auto).
    - apply (same _ _ H). intros i. destruct (classic (In a l)); intuition (subst; tauto). }
  apply (same _ _ (H (members I))). intros i. pose proof (all_listed I i). tauto.
Qed.

Lemma iteration : Library.iteration.
Proof.
  intros X f x. split; [easy|]. intros t T. unfold iterate.
  now replace (Z.to_nat (t + 1)) with (S (Z.to_nat t)) by lia.
Qed.

Lemma partial_sums : Library.partial_sums.
Proof.
  intros f. split; [easy|]. intros t T. unfold series.
  replace (Z.to_nat (t + 1)) with (S (Z.to_nat t)) by lia. simpl. now rewrite Z2Nat.id.
Qed.

Lemma archimedean : Library.archimedean.
Proof.
  intros x. exists (1 - up (- x))%Z. rewrite minus_IZR. destruct (archimed (- x)). lra.
Qed.

(* Limits *)

Lemma converges_on_naturals s a : converges s a <-> Un_cv (fun n => s (Z.of_nat n)) a.
Proof.
  split; intros H e E; destruct (H e E) as [T HT].
  - exists (Z.to_nat T). intros n N. apply HT. lia.
  - exists (Z.of_nat T). intros t N. rewrite <- (Z2Nat.id t) by lia. apply HT. lia.
Qed.

Lemma limit_of_constant : Library.limit_of_constant.
Proof. intros c e E. exists 0%Z. intros. now rewrite Rminus_diag_eq, Rabs_R0. Qed.

Definition small (t : Z) : R := 1 / IZR (2 + Z.abs t).

Lemma small_is_positive t : 0 < small t.
Proof. apply Rdiv_lt_0_compat; [lra | apply IZR_lt; lia]. Qed.

Lemma limit_of_reciprocals : Library.limit_of_reciprocals.
Proof.
  intros e E. destruct (archimedean (/ e)) as [T [HT _]]. exists T. intros t L.
  change (Rabs (small t - 0) < e). pose proof (small_is_positive t). rewrite Rabs_right by lra.
  assert (IZR T < IZR (2 + Z.abs t)) by (apply IZR_lt; lia).
  pose proof (Rinv_0_lt_compat e E). unfold small, Rdiv. rewrite Rminus_0_r, Rmult_1_l.
  rewrite <- (Rinv_inv e). apply Rinv_lt_contravar; nra.
Qed.

Lemma limit_laws : Library.limit_laws.
Proof.
  intros s u a b. rewrite !converges_on_naturals. intros [S U].
  repeat split; [apply CV_plus | apply CV_minus | apply CV_mult | apply cv_cvabs]; easy.
Qed.

Lemma limit_of_sum : Library.limit_of_sum.
Proof.
  intros I s a H. unfold sum. induction (members I) as [|k l L]; simpl.
  - apply limit_of_constant.
  - apply (limit_laws _ _ _ _ (conj (H k) L)).
Qed.

Lemma limit_of_series : Library.limit_of_series.
Proof.
  intros s a N [_ H]. unfold series. induction (Z.to_nat N) as [|n L]; simpl.
  - apply limit_of_constant.
  - apply (limit_laws _ _ _ _ (conj L (H (Z.of_nat n)))).
Qed.

Lemma limits_keep_order : Library.limits_keep_order.
Proof.
  intros s u a b. rewrite !converges_on_naturals. intros (S & U & H).
  exact (Rle_cv_lim (fun n => H (Z.of_nat n)) S U).
Qed.

Lemma squeeze : Library.squeeze.
Proof.
  intros s u a [U H] e E. destruct (U e E) as [T HT]. exists T. intros t L.
  specialize (HT t L). specialize (H t). pose proof (Rle_abs (u t - 0)). lra.
Qed.

Lemma limit_of_subsequence : Library.limit_of_subsequence.
Proof.
  intros s a phi [S P] e E. destruct (S e E) as [T HT]. exists T. intros t L.
  apply HT. specialize (P t). lia.
Qed.

(* Compactness *)

Lemma picks_in_turn {phi psi} :
  picks_subsequence phi -> picks_subsequence psi -> picks_subsequence (fun t => phi (psi t)).
Proof. intros P Q t. specialize (P (psi t)). specialize (Q t). lia. Qed.

Lemma bounded_sequence (s : Z -> R) c : (forall t, Rabs (s t) <= c) ->
  exists phi a, picks_subsequence phi /\ converges (fun t => s (phi t)) a.
Proof.
  intros H.
  destruct (Bolzano_Weierstrass (fun n => s (Z.of_nat n)) _ (compact_P3 (- c) c)) as [a A].
  { intros n. generalize (H (Z.of_nat n)). by_cases. }
  destruct (choice (fun t p => (t <= p)%Z /\ Rabs (s p - a) <= small t)) as [phi P].
  { intros t. set (radius := mkposreal _ (small_is_positive t)).
    destruct (A (disc a radius) (Z.to_nat t)) as (n & N & near); [now exists radius|].
    exists (Z.of_nat n). split; [lia | now left]. }
  exists phi, a. split; [intros t; apply P|].
  apply (squeeze _ small). split; [exact limit_of_reciprocals | apply P].
Qed.

Lemma bolzano_weierstrass : Library.bolzano_weierstrass.
Proof.
  intros I s c H.
  assert (L : forall l, exists phi, picks_subsequence phi /\
                forall k, In k l -> exists a, converges (fun t => s (phi t) k) a).
  { induction l as [|k l (phi & P & C)]; [exists (fun t => t); split; [intros t; lia | easy]|].
    destruct (bounded_sequence (fun t => s (phi t) k) c) as (psi & a & Q & A); [easy|].
    exists (fun t => phi (psi t)). split; [now apply picks_in_turn|].
    intros j [<- | J]; [eauto|]. destruct (C j J) as [b B].
    exists b. exact (limit_of_subsequence _ _ _ (conj B Q)). }
  destruct (L (members I)) as (phi & P & C).
  destruct (choice _ (fun k => C k (all_listed I k))) as [a A]. eauto.
Qed.

Lemma diagonal_subsequence : Library.diagonal_subsequence.
Proof.
  intros I s c H.
  set (settles := fun (phi : Z -> Z) m =>
    exists a : I -> R, forall k, converges (fun t => s (phi t) m k) (a k)).
  (* Thinning out the n-th subsequence settles the families n and -n. *)
  destruct (choice (fun (p : Z * (Z -> Z)) psi => picks_subsequence psi /\
    forall m, Z.abs m = fst p -> settles (fun t => snd p (psi t)) m)) as [thin T].
  { intros [n phi]. simpl.
    destruct (bolzano_weierstrass I (fun t => s (phi t) n) c) as (p & a & P & A); [easy|].
    destruct (bolzano_weierstrass I (fun t => s (phi (p t)) (- n)%Z) c) as (q & b & Q & B); [easy|].
    exists (fun t => p (q t)). split; [now apply picks_in_turn|]. intros m M.
    assert (m = n \/ m = - n)%Z as [-> | ->] by lia; [exists a | now exists b].
    intros k. exact (limit_of_subsequence _ _ _ (conj (A k) Q)). }
  set (chain := fix chain n : Z -> Z := match n with
    | O => fun t => t | S n => fun t => chain n (thin (Z.of_nat n, chain n) t) end).
  assert (later : forall j n, (j <= n)%nat ->
                    forall t, exists u, (t <= u)%Z /\ chain n t = chain j u).
  { induction 1 as [|n _ IH]; intros t; [exists t; split; [lia | easy]|].
    destruct (IH (thin (Z.of_nat n, chain n) t)) as (u & U & E). exists u. split; [|exact E].
    pose proof (proj1 (T (Z.of_nat n, chain n)) t). lia. }
  set (diagonal := fun t => chain (Z.to_nat t) t).
  assert (D : forall m, settles diagonal m).
  { intros m. set (n := Z.abs_nat m).
    destruct (proj2 (T (Z.of_nat n, chain n)) m) as [a A]; [simpl; lia|].
    exists a. intros k e E. destruct (A k e E) as [start near].
    exists (Z.max start (Z.of_nat (S n))). intros t L. unfold diagonal.
    destruct (later (S n) (Z.to_nat t) ltac:(lia) t) as (u & U & ->). apply near. lia. }
  destruct (choice _ D) as [a A]. exists diagonal, a. split; [|exact A].
  intros t. unfold diagonal. now destruct (later O (Z.to_nat t) ltac:(lia) t) as (u & U & ->).
Qed.

Lemma extreme_value : Library.extreme_value.
Proof.
  intros X I g f L ([c bounded] & closed & lipschitz). set (x0 := some_point X).
  assert (B : forall x, f x <= f x0 + Rabs L * sum (fun _ : I => 2 * c)).
  { intros x. specialize (lipschitz x x0). set (d := sum _) in lipschitz.
    assert (0 <= d) by (apply sum_nonnegative; intros; apply Rabs_pos).
    assert (d <= sum (fun _ : I => 2 * c)).
    { apply sum_le. intros i. generalize (bounded x i) (bounded x0 i).
      unfold Rabs. repeat destruct Rcase_abs; lra. }
    pose proof (Rle_abs L). pose proof (Rabs_pos L). nra. }
  destruct (sup_is_least x0 f _ B) as [above _].
  destruct (choice (fun t x => sup f - small t <= f x)) as [s near].
  { intros t. apply NNPP. intros N. pose proof (small_is_positive t).
    destruct (sup_is_least x0 f (sup f - small t)) as [_ ?]; [|lra].
    intros x. apply Rnot_lt_le. intros K. apply N. exists x. lra. }
  destruct (bolzano_weierstrass I (fun t => g (s t)) c) as (phi & u & P & U); [easy|].
  destruct (closed (fun t => s (phi t)) u U) as [x limit]. exists x.
  assert (D : converges (fun t => sum (fun i => Rabs (g (s (phi t)) i - g x i))) 0).
  { rewrite <- (sum_zero I). apply limit_of_sum. intros i e E.
    destruct (U i e E) as [T HT]. exists T. intros t K.
    rewrite Rminus_0_r, Rabs_Rabsolu, limit. auto. }
  destruct (limit_laws _ _ _ _ (conj (limit_of_constant L) D)) as (_ & _ & far & _).
  pose proof (limit_of_subsequence small 0 phi (conj limit_of_reciprocals P)) as slack.
  destruct (limit_laws _ _ _ _ (conj slack far)) as [both _].
  assert (sup f - f x <= 0 + L * 0).
  { eapply limits_keep_order. split; [apply limit_of_constant | split; [exact both|]].
    intros t. specialize (near (phi t)). specialize (lipschitz (s (phi t)) x). simpl. lra. }
  intros y. specialize (above y). lra.
Qed.
