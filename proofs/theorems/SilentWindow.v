(* The silent window. A cell that times out has not triggered for τ1. A trigger of a neighbour would have met one of its
   phases, so the neighbours were silent too, in a window that is shorter by E⁺ at its start and by d at its end. If
   what is left after D links outlasts an excited phase, then the system was quiet before the timeout. *)
From Mep Require Export Chains.

(* The second term keeps each trigger of the argument after time 0, where it cannot be an initial entry. *)
Definition silent_from b (t : R) (links : nat) :=
  Rmax (t - timeout_min b + INR links * excited_max b) ((INR links - 1) * excited_max b).
Definition silent_until b (t : R) (links : nat) := t - INR links * d b.

Section SilentWindow.
  Context {g : graph} {b : bounds} (r : run g b).

  Lemma silence_spreads links source k c : times_out r source k -> within links source c ->
    forall n, ~ silent_from b (time r source k) links < time r c n < silent_until b (time r source k) links.
  Proof.
    unfold silent_from, silent_until. intros timeout near.
    induction near as [links c | links source p c _ IH link]; intros n [[recent late]%Rmax_Rlt early];
      pose proof (count_times_phase b links); pose proof (count_times_delay b links).
    - apply (no_entry_before_timeout r c n k timeout). lra.
    - rewrite S_INR in *.
      destruct (signals_meet_phases r c n p) as (m & met);
        [apply (after_zero_is_trigger r c); lra | now apply linked_both_ways |].
      apply (IH timeout m). split; [apply Rmax_lub_lt|]; lra.
  Qed.

  Theorem silent_window D K L :
    diameter_at_most g D -> cycles_at_most g K -> paths_at_most g L ->
    excited_min b > INR K * d b ->
    timeout_min b > (INR D + 1) * excited_max b + INR D * d b ->
    settles_by r ((INR D + 1) * excited_max b + (INR D + INR L) * d b).
  Proof.
    intros diameter cycles paths outlasts_cycles long_timeout.
    pose proof (count_times_phase b D). pose proof (count_times_delay b D).
    pose proof (quick_signals K cycles outlasts_cycles) as quick.
    assert (strays : forall c due, stray r c due -> due <= INR D * excited_max b).
    { intros c due (early & p & link)%strays_arrive.
      pose proof (link_bounds_diameter D p c diameter link). specialize (quick p c link). nonlinear. }
    destruct (timeout_or_quiet r K L cycles paths outlasts_cycles (INR D * (excited_max b + d b)))
      as [settled | (source & k & timeout & late)]; unfold wave_length in *.
    - lra.
    - intros c due early%strays. lra.
    - apply settles_later with (1 := settled). lra.
    - set (opens := silent_from b (time r source k) D).
      assert (after_start : (INR D - 1) * excited_max b <= opens) by apply Rmax_r.
      assert (outlasts_phase : opens + excited_max b < silent_until b (time r source k) D).
      { unfold opens, silent_from, silent_until. apply Rmax_case; lra. }
      apply drained_settles with (opens + excited_max b); [|unfold silent_until in *; lra].
      apply drained_once_restored; [exact quick | lra | | intros c due early%strays; lra].
      intros c n begun. pose proof (excited_for r c n).
      pose proof (silence_spreads D source k c timeout (diameter source c) n) as silent. fold opens in silent. lra.
  Qed.
End SilentWindow.
