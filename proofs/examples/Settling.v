(* The theorems are not vacuous. With τ1 = 40 the spider meets the premises of all of them, and has a run: one tip times
   out, and its wave crosses the graph as slowly as it can. That run has rounds, and they are as wide as the theorem
   allows. *)
From Mep Require Export Spider SpacedTimeouts Safe.

Definition long_timeout := spider_bounds 40 ltac:(lra).

Definition slow_wave := spider_trace 40 40 [
  (tip0, -40, Initial); (knee0, -39, Initial); (hub, -38, Initial);
  (knee1, -37, Initial); (knee2, -37, Initial); (knee3, -37, Initial);
  (tip1, -36, Initial); (tip2, -36, Initial); (tip3, -36, Initial);
  (tip0, 0, TimedOut); (knee0, 1, from tip0); (hub, 2, from knee0);
  (knee1, 3, from hub); (knee2, 3, from hub); (knee3, 3, from hub);
  (tip1, 4, from knee1); (tip2, 4, from knee2); (tip3, 4, from knee3)
]%Z.

Lemma slow_wave_bounds : has_bounds slow_wave long_timeout.
Proof. unfold has_bounds, timeout_min, timeout_max. simpl. lra. Qed.

Lemma slow_wave_legal c : legal slow_wave c = true.
Proof. now destruct c; vm_compute. Qed.

Definition pulsing : run spider long_timeout := loop slow_wave _ slow_wave_bounds slow_wave_legal.

Ltac put_in_numbers := unfold wave_lead, wave_length, timeout_min, timeout_max; simpl; lra.

Theorem meets_silent_window (r : run spider long_timeout) : settles_by r 38.
Proof.
  eapply settles_later; [apply (silent_window r 4 2 4 spider_diameter spider_cycles spider_paths)|]; put_in_numbers.
Qed.

Theorem meets_spaced_timeouts (r : run spider long_timeout) : settles_by r 38.
Proof.
  eapply settles_later; [apply (spaced_timeouts r 4 2 4 2 14 spider_diameter spider_cycles spider_paths); [lia | ..]|];
    put_in_numbers.
Qed.

Theorem meets_steady_state : steady spider long_timeout 4.
Proof. right. put_in_numbers. Qed.

Theorem spider_is_safe : safe spider long_timeout.
Proof.
  apply (converging_and_steady_is_safe spider _ 4 (inhabits tip0) spider_diameter meets_steady_state).
  - apply (steady_separation _ _ 4 spider_diameter meets_steady_state). rewrite Rmin_left; put_in_numbers.
  - intros r. exact (settling_converges r _ (meets_silent_window r)).
Qed.

Lemma pulsing_time c n : time pulsing c n = IZR (lap_time slow_wave c 0) + INR n * 40.
Proof.
  assert (once : per_lap slow_wave c = 1%nat) by now destruct c.
  change (time pulsing c n) with (loop_time slow_wave c n). unfold loop_time, lap_of.
  now rewrite once, Nat.div_1_r, Nat.mod_1_r.
Qed.

Theorem pulsing_has_rounds : exists this next : round pulsing, consecutive this next.
Proof.
  destruct (proj2 spider_is_safe pulsing) as ((first & last & calm) & [follows _] & _).
  destruct (follows first last calm) as (this & _). destruct (quiet_after _ this) as (to & calm').
  destruct (follows _ _ calm') as (next & between). now exists this, next.
Qed.

Theorem skew_is_reached limit : skew_at_most pulsing limit -> 4 <= limit.
Proof.
  intros narrow. destruct pulsing_has_rounds as (this & _).
  destruct (proj2 spider_is_safe pulsing) as (_ & [_ closed] & _). destruct (closed this) as [once _].
  destruct (once tip0) as (n & near_tip & _), (once tip1) as (m & far_tip & _).
  pose proof (narrow this _ _ _ _ near_tip far_tip) as forwards.
  pose proof (narrow this _ _ _ _ far_tip near_tip) as back.
  rewrite !pulsing_time in forwards, back.
  change (lap_time slow_wave tip0 0) with (-40)%Z in *. change (lap_time slow_wave tip1 0) with (-36)%Z in *.
  destruct (le_lt_dec n m) as [order%le_INR | order%le_INR]; rewrite ?S_INR in order; lra.
Qed.
