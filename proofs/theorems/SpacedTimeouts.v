(* Spaced timeouts. Up to [reach] links from a timeout, the phase that its wave meets is too recent to lie before the
   silent window, so it lies after it. Beyond that each link loses at most E⁺. So every cell triggers near the timeout,
   and cannot time out itself for a while. Timeouts therefore come in clusters, and between two clusters all waves
   die. *)
From Mep Require Export SilentWindow.

Definition wave_lead b (links reach : nat) := INR reach * d b + (INR links - INR reach) * excited_max b.

Section SpacedTimeouts.
  Context {g : graph} {b : bounds} (r : run g b).

  Section OneWave.
    Variables (source : g) (k : nat).
    Hypothesis timeout : times_out r source k.
    Let t := time r source k.

    Definition triggers_between c from to := exists n, is_trigger n /\ from <= time r c n <= to.

    Lemma wave_crosses reach c : within reach source c ->
      timeout_min b > (INR reach + 1) * excited_max b + (INR reach - 1) * d b ->
      t > INR reach * excited_max b + (INR reach - 1) * d b ->
      triggers_between c (t - INR reach * d b) (t + INR reach * d b).
    Proof.
      revert c. induction reach as [|reach IH]; intros c near long_timeout late.
      { apply within_zero in near as <-. exists k. split; [apply timeout | simpl; fold t; lra]. }
      pose proof (silence_spreads r _ source k c timeout near) as silent.
      unfold silent_from, silent_until in silent. fold t in silent. rewrite S_INR in *.
      pose proof (count_times_phase b reach). pose proof (count_times_delay b reach).
      inversion near as [|? ? p ? nearer link]; subst.
      { exists k. split; [apply timeout | fold t; linear]. }
      destruct (IH p nearer) as (m & sent & in_wave); [linear .. |].
      destruct (signals_meet_phases r p m c sent link) as (n & met).
      exists n. split; [apply (after_zero_is_trigger r c); lra|].
      specialize (silent n). revert silent. apply Rmax_case; lra.
    Qed.

    Lemma wave_spreads reach links : (reach <= links)%nat ->
      timeout_min b > (INR reach + 1) * excited_max b + (INR reach - 1) * d b ->
      t > INR reach * excited_max b + (INR reach - 1) * d b ->
      t > wave_lead b links reach ->
      forall c, within links source c -> triggers_between c (t - wave_lead b links reach) (t + INR links * d b).
    Proof.
      unfold wave_lead. intros further long_timeout late.
      induction further as [|links further%le_INR IH]; intros leads c near.
      { destruct (wave_crosses reach c near long_timeout late) as (n & real & in_wave). exists n. split; [easy | lra]. }
      rewrite S_INR in *. inversion near as [|? ? p ? nearer link]; subst.
      { exists k. split; [apply timeout|]. pose proof (pos_INR reach). fold t. nonlinear. }
      destruct IH with p as (m & sent & in_wave); [linear | exact nearer |].
      destruct (signals_meet_phases r p m c sent link) as (n & met).
      exists n. split; [apply (after_zero_is_trigger r c)|]; lra.
    Qed.
  End OneWave.

  Section Clusters.
    Variables (K L : nat) (begin width spacing : R).
    Hypothesis cycles : cycles_at_most g K.
    Hypothesis paths : paths_at_most g L.
    Hypothesis outlasts_cycles : excited_min b > INR K * d b.
    Hypothesis after_strays : d b <= begin.
    Hypothesis narrow : 0 <= 2 * width < spacing.
    Hypothesis waves_fit : spacing > wave_length b L.
    Hypothesis clustered : forall c n c' n', times_out r c n -> times_out r c' n' -> begin < time r c n ->
      time r c' n' <= time r c n + width \/ time r c n + spacing <= time r c' n'.

    Lemma quiet_after_cluster c n :
      times_out r c n -> begin < time r c n -> settles_by r (time r c n + width + wave_length b L).
    Proof.
      intros timeout late.
      destruct (waves_die r K L cycles paths outlasts_cycles (time r c n + width))
        as [settled | (c1 & n1 & timeout1 & soon)]; [lra | exact settled |].
      (* The first timeout beyond the cluster is a whole spacing after every timeout in it. *)
      destruct (earliest r (fun c' n' => times_out r c' n' /\ time r c n + width < time r c' n') c1 n1)
        as (next & m & [next_timeout beyond] & first); [easy|].
      pose proof (first c1 n1 (conj timeout1 (proj1 soon))).
      pose proof (clustered c n next m timeout next_timeout late).
      apply drained_settles with (time r next m - spacing + wave_length b L); [|lra].
      apply (drained_without_timeouts r K L cycles paths outlasts_cycles).
      - linear.
      - intros c' due [early _]%strays_arrive. lra.
      - intros c' n' timeout' between.
        pose proof (clustered c' n' next m timeout' next_timeout).
        pose proof (fun later => first c' n' (conj timeout' later)). lra.
    Qed.

    Lemma clusters_settle : settles_by r (begin + 2 * wave_length b L + width).
    Proof.
      pose proof (wave_length_positive b L).
      destruct (waves_die r K L cycles paths outlasts_cycles begin after_strays)
        as [settled | (c & n & timeout & late & soon)].
      - apply settles_later with (1 := settled). lra.
      - apply settles_later with (1 := quiet_after_cluster c n timeout late). lra.
    Qed.
  End Clusters.

  Theorem spaced_timeouts D K L reach begin :
    diameter_at_most g D -> cycles_at_most g K -> paths_at_most g L -> (reach <= D)%nat ->
    excited_min b > INR K * d b ->
    timeout_min b > (INR reach + 1) * excited_max b + (INR reach - 1) * d b ->
    timeout_min b - wave_lead b D reach > wave_length b L ->
    timeout_min b - wave_lead b D reach > 2 * INR D * d b ->
    begin >= INR reach * excited_max b + (INR reach - 1) * d b -> begin >= wave_lead b D reach -> begin >= d b ->
    settles_by r (begin + 2 * wave_length b L + INR D * d b).
  Proof.
    intros diameter cycles paths in_range outlasts_cycles crosses waves_fit narrow.
    intros clears_start clears_lead after_strays.
    pose proof (count_times_delay b D).
    apply clusters_settle with K (timeout_min b - wave_lead b D reach); trivial; [lra .. |].
    intros c n c' n' timeout timeout' late.
    destruct (wave_spreads c n timeout reach D in_range crosses) with c' as (m & _ & in_wave); [lra | lra | easy |].
    pose proof (no_entry_before_timeout r c' m n' timeout'). lra.
  Qed.
End SpacedTimeouts.
