(* The steady state. Every round is clean, by the lemmas on the round that follows quiet. Each cell then has its next
   trigger in the next round, and the measures follow from the bounds on one cell's timer. *)
From Mep Require Export NextRound Liveness.

Section SteadyState.
  Context {g : graph} {b : bounds} (r : run g b) (D : nat).
  Hypothesis diameter : diameter_at_most g D.
  Hypothesis is_steady : steady g b D.

  Let is_clean := rounds_are_clean r D diameter is_steady.

  Lemma steady_one_shot (this : round r) : one_shot this.
  Proof.
    split; [exact (each_once r _ _ (is_clean this))|].
    intros c n inside. generalize inside. destruct inside as [real _]. revert c n real.
    refine (causal_induction r _ _). intros c n real IH inside.
    destruct (caused_within r _ _ (is_clean this) c n (proj2 inside)) as [why | (p & m & why & recent)].
    - exists []. now constructor.
    - destruct (signal_cause r c n p m real why) as (sent & _ & _ & delay).
      destruct (IH p m why) as (rest & earlier); [destruct inside; split; [exact sent | lra]|].
      exists (p :: rest). now apply accepted with m.
  Qed.

  Lemma steady_closure : inhabited g -> closure r.
  Proof.
    intros some. split; [|exact steady_one_shot]. intros from to calm.
    destruct (clean_round_follows r D diameter is_steady from to some calm) as (next & follows & _). now exists next.
  Qed.

  Lemma steady_precision : precision r.
  Proof.
    intros links near this c n c' n' (_ & late & _) (_ & _ & early).
    pose proof (follows_leader r _ _ (is_clean this) links c' n' near early). lra.
  Qed.

  Lemma lag_is_small (this : round r) c n :
    in_round this c n -> time r c n - start this <= Rmin (INR D * d b) (restored_max b).
  Proof.
    intros (_ & _ & early). pose proof (follows_leader r _ _ (is_clean this) D c n diameter early).
    pose proof (timer_was_running r _ _ (is_clean this) c n early). apply Rmin_glb; lra.
  Qed.

  Lemma steady_skew : skew_at_most r (Rmin (INR D * d b) (restored_max b)).
  Proof. intros this c n c' n' (_ & late & _) lag%lag_is_small. lra. Qed.

  Lemma next_round_waits (this next : round r) : consecutive this next -> start this + timeout_min b <= start next.
  Proof.
    intros [between _]. destruct (has_a_leader r _ _ (is_clean next)) as (c & n & _ & leads).
    rewrite <- leads in *. now apply (later_triggers_wait r _ _ (is_clean this)).
  Qed.

  Lemma steady_gap : gap_at_least r (timeout_min b - Rmin (INR D * d b) (restored_max b)).
  Proof. intros this next c n c' n' waits%next_round_waits lag%lag_is_small (_ & late & _). lra. Qed.

  Lemma next_trigger_in_next_round (this next : round r) c n :
    consecutive this next -> in_round this c n ->
    in_round next c (S n) /\ time r c (S n) <= time r c n + timeout_max b.
  Proof.
    intros between inside. pose proof (proj1 between) as ordered. pose proof (proj2 inside) as during.
    pose proof (excited_for r c n). pose proof (restored_phase g b r c n) as [? _].
    assert (beyond : finish this < time r c (S n)).
    { apply Rnot_le_lt. intros early. destruct (each_once r _ _ (is_clean this) c) as (only & _ & unique).
      apply (n_Sn n). rewrite <- (unique n inside) at 1. apply unique. split; [lia | linear]. }
    destruct (each_once r _ _ (is_clean next) c) as (m & (_ & in_next) & _).
    assert (not_after : time r c (S n) <= time r c m) by (apply time_monotone, (earlier_entry r c); lra).
    pose proof (quiet_ends_by r _ _ _ between (entry_is_busy r c (S n)) beyond).
    pose proof (next_trigger_is_due r c n). repeat split; [lia | linear ..].
  Qed.

  Lemma steady_period : period_at_most r (timeout_max b).
  Proof.
    intros this next c n between inside. exists c, (S n).
    destruct (next_trigger_in_next_round this next c n between inside). split; [assumption | lra].
  Qed.

  Theorem steady_state : inhabited g ->
    let skew := Rmin (INR D * d b) (restored_max b) in
    closure r /\ precision r /\
    skew_at_most r skew /\ gap_at_least r (timeout_min b - skew) /\ period_at_most r (timeout_max b).
  Proof. auto 6 using steady_closure, steady_precision, steady_skew, steady_gap, steady_period. Qed.

  Theorem steady_link_lag (this : round r) p m c n :
    linked p c -> in_round this p m -> in_round this c n -> time r c n - time r p m <= d b.
  Proof.
    intros link [_ during] (_ & _ & early).
    pose proof (neighbours_agree r _ _ (is_clean this) p m c n link during early). lra.
  Qed.

  Theorem round_starts_with_a_trigger (this : round r) : exists c n, in_round this c n /\ time r c n = start this.
  Proof.
    destruct (has_a_leader r _ _ (is_clean this)) as (c & n & real & leads). pose proof (start_before_finish r this).
    exists c, n. repeat split; [exact real | lra ..].
  Qed.

  (* The paper's e1 is the sum of these lags. Timers that count ticks fail the premise even where ρ = 0. *)
  Theorem lags_never_grow (this next : round r) c n :
    timeout_min b >= timeout_max b -> consecutive this next -> in_round this c n ->
    in_round next c (S n) /\ time r c (S n) - start next <= time r c n - start this.
  Proof.
    intros exact_timers between inside. pose proof (next_round_waits this next between).
    destruct (next_trigger_in_next_round this next c n between inside). split; [assumption | lra].
  Qed.
End SteadyState.
