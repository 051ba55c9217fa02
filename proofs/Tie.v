(* The tie to the program. [Formulas] is not written by hand: tests/proofs/print_formulas.cpp prints it from the
   templates in analysis/theorems/theorems.hpp. Each theorem here has the conditions that the theorem engine tests as
   its premises, and the bound that the engine reports as its conclusion.

   The proofs only compare those formulas with the proved ones. So a formula may be rearranged or made more cautious,
   and this file stops compiling if one claims more than is proved. *)
From Mep Require Import SpacedTimeouts Safe.
From Mep Require Formulas.

Section Tie.
  Variables (g : graph) (b : bounds) (D K L : nat).
  Hypothesis some_cell : inhabited g.
  Hypothesis diameter : diameter_at_most g D.
  Hypothesis cycles : cycles_at_most g K.
  Hypothesis paths : paths_at_most g L.

  Ltac compare_formulas :=
    pose proof (count_times_delay b D); pose proof (count_times_phase b D);
    pose proof (count_times_delay b K); pose proof (count_times_delay b L);
    autounfold with formulas in *; unfold wave_lead, wave_length, Rmax, Rmin in *; know_bounds;
    repeat destruct Rle_dec; lra.

  (* The engine tests no premise for a lone cell. *)
  Definition engine_ends_chains := lone g \/ Formulas.chains_end b (INR K).
  Definition engine_finds_steady := D = 0%nat \/ Formulas.steady b (INR D).

  Definition engine_finds_silence := lone g \/ Formulas.timeout_min b > Formulas.silent_window b (INR D).
  Definition engine_finds_spacing reach := (reach <= D)%nat /\ Formulas.timeouts_spaced b (INR D) (INR L) (INR reach).

  Lemma outlasts_cycles : engine_ends_chains -> exists K, cycles_at_most g K /\ excited_min b > INR K * d b.
  Proof.
    intros [alone | premise].
    - exists 0%nat. split; [now apply lone_has_no_cycle | simpl; linear].
    - exists K. split; [exact cycles | compare_formulas].
  Qed.

  Theorem engine_wave_length (r : run g b) t : engine_ends_chains -> d b <= t ->
    let limit := t + Formulas.wave_length b (INR L) in
    settles_by r limit \/ exists c n, times_out r c n /\ t < time r c n <= limit.
  Proof.
    intros (K' & cycles' & outlasts)%outlasts_cycles late limit.
    assert (cautious : t + wave_length b L <= limit) by (unfold limit; compare_formulas).
    destruct (waves_die r K' L cycles' paths outlasts t late) as [settled | (c & n & timeout & soon)].
    - left. exact (settles_later r _ _ settled cautious).
    - right. exists c, n. split; [exact timeout | lra].
  Qed.

  Theorem engine_silent_window (r : run g b) :
    engine_ends_chains -> engine_finds_silence -> settles_by r (Formulas.silent_window_settle b (INR D) (INR L)).
  Proof.
    intros (K' & cycles' & outlasts)%outlasts_cycles [alone | premise]; eapply settles_later.
    - exact (lone_cell_settles r alone).
    - compare_formulas.
    - apply (silent_window r D K' L diameter cycles' paths outlasts). compare_formulas.
    - compare_formulas.
  Qed.

  Theorem engine_spaced_timeouts (r : run g b) reach :
    engine_ends_chains -> engine_finds_spacing reach ->
    let begin := Formulas.spaced_timeouts_start b (INR D) (INR reach) in
    settles_by r (Formulas.spaced_timeouts_settle b (INR D) (INR L) begin).
  Proof.
    intros (K' & cycles' & outlasts)%outlasts_cycles [in_range premise] begin. eapply settles_later.
    - apply (spaced_timeouts r D K' L reach begin diameter cycles' paths in_range outlasts);
        unfold begin; compare_formulas.
    - clearbody begin. compare_formulas.
  Qed.

  Lemma is_steady : engine_finds_steady -> steady g b D.
  Proof.
    intros [zero | premise].
    - left. apply lone_iff_diameter_zero. now rewrite <- zero.
    - right. compare_formulas.
  Qed.

  Theorem engine_steady_state (r : run g b) : engine_finds_steady ->
    closure r /\ precision r /\
    skew_at_most r (Formulas.steady_skew b (INR D)) /\
    gap_at_least r (Formulas.steady_gap b (INR D)) /\
    period_at_most r (Formulas.steady_period b).
  Proof.
    intros premise%is_steady.
    destruct (steady_state r D diameter premise some_cell) as (closed & precise & skew & gap & period). clear premise.
    refine (conj closed (conj precise (conj _ (conj _ _)))).
    - intros this c n c' n' one other. apply Rle_trans with (1 := skew this c n c' n' one other).
      clear skew gap. compare_formulas.
    - intros this next c n c' n' between one other.
      apply Rle_trans with (2 := gap this next c n c' n' between one other). clear skew gap. compare_formulas.
    - intros this next c n between one. destruct (period this next c n between one) as (c' & n' & other & soon).
      exists c', n'. split; [exact other|]. clear skew gap. compare_formulas.
  Qed.

  Theorem engine_liveness (r : run g b) : triggers_within r (Formulas.longest_silence b).
  Proof.
    intros c t started. destruct (liveness r c t started) as (n & real & soon).
    exists n. split; [exact real | compare_formulas].
  Qed.

  Theorem engine_safe :
    engine_ends_chains -> engine_finds_silence \/ (exists reach, engine_finds_spacing reach) -> engine_finds_steady ->
    Formulas.steady_gap b (INR D) > 3 * Formulas.steady_skew b (INR D) ->
    safe g b.
  Proof.
    intros chains settling premise separated. apply (converging_and_steady_is_safe g b D some_cell diameter).
    - now apply is_steady.
    - eexists _, _. split; [exact separated|]. intros r. pose proof (engine_steady_state r premise). tauto.
    - intros r. destruct settling as [silence | (reach & spacing)]; eapply settling_converges.
      + exact (engine_silent_window r chains silence).
      + exact (engine_spaced_timeouts r reach chains spacing).
  Qed.
End Tie.
