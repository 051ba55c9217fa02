(* What follows from the rules directly. A cell's entries are at least E⁻ apart, so time advances, and any set of
   entries has an earliest. With the order inside an instant, that allows induction from causes to effects. *)
From Coq Require Import ConstructiveEpsilon Wf_nat.
From Mep Require Export Graphs.

(* Linear arithmetic that knows how the six bounds are ordered. *)
Ltac know_bounds :=
  match goal with
  | b : bounds |- _ => pose proof (delays_ordered b); pose proof (excited_ordered b); pose proof (restored_ordered b)
  end;
  unfold timeout_min, timeout_max in *.
Ltac linear := know_bounds; lra.
Ltac nonlinear := know_bounds; nra.

Lemma least_number (P : nat -> Prop) n : P n -> exists least, P least /\ forall m, P m -> (least <= m)%nat.
Proof.
  intros some.
  destruct (dec_inh_nat_subset_has_unique_least_element P) as (least & found & _); eauto using classic.
Qed.

Lemma multiple_beyond step t : 0 < step -> exists n, t < INR n * step.
Proof.
  intros positive. exists (Z.to_nat (up (t / step))). destruct (archimed (t / step)) as [beyond _].
  assert (IZR (up (t / step)) <= INR (Z.to_nat (up (t / step)))) by (rewrite INR_IZR_INZ; apply IZR_le; lia).
  replace t with (t / step * step) at 1 by (field; lra). nra.
Qed.

Lemma count_times_delay b n : 0 <= INR n * d b.
Proof. pose proof (pos_INR n). nonlinear. Qed.

Lemma count_times_phase b n : 0 <= INR n * excited_max b.
Proof. pose proof (pos_INR n). nonlinear. Qed.

Section Phases.
  Context {g : graph} {b : bounds} (r : run g b).

  Definition excited_for := excited_phase g b r.

  Lemma restored_before_later c m n : (m < n)%nat -> restore r c m <= time r c n.
  Proof.
    induction 1 as [|n _ IH]; [apply restored_phase|].
    pose proof (excited_for c n). pose proof (restored_phase g b r c n). linear.
  Qed.

  Lemma time_monotone c m n : (m <= n)%nat -> time r c m <= time r c n.
  Proof.
    intros [earlier | ->]%Nat.lt_eq_cases; [|lra].
    pose proof (restored_before_later c m n earlier). pose proof (excited_for c m). linear.
  Qed.

  Lemma restore_monotone c m n : (m <= n)%nat -> restore r c m <= restore r c n.
  Proof.
    intros [earlier | ->]%Nat.lt_eq_cases; [|lra].
    pose proof (restored_before_later c m n earlier). pose proof (excited_for c n). linear.
  Qed.

  Lemma earlier_entry c m n : time r c m < time r c n -> (m < n)%nat.
  Proof. intros earlier. apply Nat.nle_gt. intros later%(time_monotone c). lra. Qed.

  Lemma trigger_not_before_zero c n : is_trigger n -> 0 <= time r c n.
  Proof. intros real%(time_monotone c). pose proof (starts_at_zero g b r c). lra. Qed.

  Lemma after_zero_is_trigger c n : 0 < time r c n -> is_trigger n.
  Proof. intros late. apply (earlier_entry c). pose proof (starts_at_zero g b r c). lra. Qed.

  Lemma next_trigger_is_due c n : 0 < time r c (S n) -> time r c (S n) <= restore r c n + restored_max b.
  Proof. pose proof (restored_phase g b r c n) as due. revert due. apply Rmax_case; lra. Qed.

  (** * Time advances *)

  Lemma time_advances c t : exists n, t < time r c n.
  Proof.
    assert (steps : forall n, INR n * excited_min b <= time r c (S n)).
    { induction n as [|n IH].
      - pose proof (starts_at_zero g b r c). simpl. lra.
      - pose proof (excited_for c (S n)). pose proof (restored_phase g b r c (S n)). rewrite S_INR. lra. }
    destruct (multiple_beyond (excited_min b) t) as (n & beyond); [linear|].
    exists (S n). specialize (steps n). lra.
  Qed.

  Lemma current_entry c t : 0 <= t -> { n | time r c n <= t < time r c (S n) }.
  Proof.
    intros started. apply constructive_indefinite_ground_description_nat.
    - intros n. destruct (Rle_dec (time r c n) t), (Rlt_dec t (time r c (S n))); (left + right); tauto.
    - destruct (time_advances c t) as (n & beyond). induction n as [|n IH].
      + pose proof (starts_at_zero g b r c). lra.
      + destruct (Rle_lt_dec (time r c n) t); eauto.
  Qed.

  Lemma earliest (P : g -> nat -> Prop) c n :
    P c n -> exists c n, P c n /\ forall c' n', P c' n' -> time r c n <= time r c' n'.
  Proof.
    intros some.
    destruct (least_over_cells (fun c t => exists n, P c n /\ t = time r c n)) with c (time r c n)
      as (first & t & (m & has & ->) & least); eauto 8.
    intros c' t (m & has & _). destruct (least_number (P c') m has) as (k & has_k & least).
    exists (time r c' k). split; [eauto|]. intros y (j & has_j & ->). auto using time_monotone.
  Qed.

  (** * Causes *)

  Definition times_out c n := is_trigger n /\ cause r c n = Timeout.

  Lemma timeout_waits c m n : times_out c n -> (m < n)%nat -> restore r c m + restored_min b <= time r c n.
  Proof.
    intros [_ why] earlier. destruct n as [|n]; [lia|].
    pose proof (triggers_have_causes g b r c n) as rule. rewrite why in rule.
    pose proof (restore_monotone c m n ltac:(lia)). lra.
  Qed.

  Lemma no_entry_before_timeout c m n : times_out c n -> ~ time r c n - timeout_min b < time r c m < time r c n.
  Proof.
    intros timeout [recent earlier%earlier_entry].
    pose proof (timeout_waits c m n timeout earlier). pose proof (excited_for c m). linear.
  Qed.

  Lemma signal_cause c n p m : is_trigger n -> cause r c n = Signal p m ->
    is_trigger m /\ linked p c /\ arrival r p m c = time r c n /\ time r p m <= time r c n <= time r p m + d b.
  Proof.
    intros real why. destruct n as [|n]; [lia|].
    pose proof (triggers_have_causes g b r c n) as rule. rewrite why in rule. destruct rule as (sent & link & arrives).
    pose proof (signals_arrive g b r p m c sent link). repeat split; trivial; linear.
  Qed.

  Lemma stray_cause c n : is_trigger n -> cause r c n = Stray -> stray r c (time r c n).
  Proof.
    intros real why. destruct n as [|n]; [lia|].
    pose proof (triggers_have_causes g b r c n) as rule. now rewrite why in rule.
  Qed.

  Lemma signal_finds_excited p m c :
    is_trigger m -> linked p c -> exists n, time r c n <= arrival r p m c <= restore r c n.
  Proof.
    intros sent link. destruct (signals_are_heard g b r p m c sent link) as [(n & real & why) | rejected]; [|easy].
    exists n. destruct (signal_cause c n p m real why) as (_ & _ & -> & _). pose proof (excited_for c n). linear.
  Qed.

  Theorem signals_meet_phases p m c :
    is_trigger m -> linked p c -> exists n, time r p m - excited_max b <= time r c n <= time r p m + d b.
  Proof.
    intros sent link. destruct (signal_finds_excited p m c sent link) as (n & met). exists n.
    pose proof (signals_arrive g b r p m c sent link). pose proof (excited_for c n). linear.
  Qed.

  Definition precedes p m c n := time r p m < time r c n \/ time r p m = time r c n /\ (rank r p m < rank r c n)%nat.

  Lemma pioneer_precedes c n p m : is_trigger n -> cause r c n = Signal p m -> precedes p m c n.
  Proof.
    intros real why. destruct (signal_cause c n p m real why) as (_ & _ & _ & [earlier | tie] & _); [now left|].
    right. auto using causes_come_first.
  Qed.

  Lemma precedes_transitive c1 n1 c2 n2 c3 n3 : precedes c1 n1 c2 n2 -> precedes c2 n2 c3 n3 -> precedes c1 n1 c3 n3.
  Proof. intros [? | [? ?]] [? | [? ?]]; [left; lra .. | right; split; [lra | lia]]. Qed.

  Lemma precedes_in_one_cell c m n : precedes c m c n -> restore r c m <= time r c n.
  Proof.
    intros order. destruct (Nat.lt_trichotomy m n) as [earlier | [-> | later]].
    - now apply restored_before_later.
    - destruct order as [? | [_ ?]]; [lra | lia].
    - apply (restored_before_later c) in later. pose proof (excited_for c n). destruct order as [? | [? _]]; linear.
  Qed.

  (* A claim that fails somewhere fails at an earliest instant, and at a first trigger of that instant. *)
  Lemma causal_induction (P : g -> nat -> Prop) :
    (forall c n, is_trigger n -> (forall p m, cause r c n = Signal p m -> P p m) -> P c n) ->
    forall c n, is_trigger n -> P c n.
  Proof.
    intros step c n real. apply NNPP. intros fails.
    destruct (earliest (fun c n => is_trigger n /\ ~ P c n) c n) as (c0 & n0 & [real0 fails0] & first); [easy|].
    assert (instant : forall k c n, rank r c n = k -> is_trigger n -> time r c n <= time r c0 n0 -> P c n).
    { clear c n real fails. induction k as [k IH] using lt_wf_ind. intros c n <- real early.
      apply step; [exact real|]. intros p m why. destruct (signal_cause c n p m real why) as (sent & _).
      destruct (pioneer_precedes c n p m real why) as [earlier | [tie lower]].
      - apply NNPP. intros fails. specialize (first p m (conj sent fails)). lra.
      - apply (IH _ lower); trivial. lra. }
    apply fails0, (instant _ c0 n0 eq_refl real0), Rle_refl.
  Qed.
End Phases.
