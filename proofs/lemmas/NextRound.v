(* The round that follows quiet. A cell that has not triggered yet is restored, so it triggers within d of any
   neighbour, and before its own timer runs out. Each signal of these triggers then arrives within 2d of its receiver's
   trigger, or causes it. So a second trigger needs a timeout, and by then every cell has been restored. *)
From Mep Require Export LoneCell.

Definition steady (g : graph) b (D : nat) :=
  lone g \/
  excited_min b > 2 * d b /\ (timeout_min b > INR D * d b + excited_max b \/ timeout_min b >= timeout_max b).

Section NextRound.
  Context {g : graph} {b : bounds} (r : run g b) (D : nat).
  Hypothesis diameter : diameter_at_most g D.
  Hypothesis is_steady : steady g b D.

  Lemma outlasts_echo (p c : g) : linked p c -> excited_min b > 2 * d b.
  Proof. intros link. destruct is_steady as [alone | [long _]]; [now apply lone_has_no_link in link | exact long]. Qed.

  (* All that the theorems need to know of the triggers between two times. *)
  Record clean (first over : R) : Prop := {
    has_a_leader : exists c n, is_trigger n /\ time r c n = first;
    each_once : forall c, exists! n, is_trigger n /\ first <= time r c n <= over;
    follows_leader : forall links c n, diameter_at_most g links -> time r c n <= over ->
      time r c n <= first + INR links * d b;
    timer_was_running : forall c n, time r c n <= over -> time r c n < first + restored_max b;
    neighbours_agree : forall p m c n, linked p c -> first <= time r p m <= over -> time r c n <= over ->
      time r c n <= time r p m + d b;
    caused_within : forall c n, first <= time r c n <= over ->
      cause r c n = Timeout \/ exists p m, cause r c n = Signal p m /\ first <= time r p m;
    later_triggers_wait : forall c n, over < time r c n -> first + timeout_min b <= time r c n;
  }.

  Section FromDrained.
    Variable now : R.
    Hypothesis calm : drained r now.
    Variable old : g -> nat.
    Hypothesis old_is_current : forall c, time r c (old c) <= now < time r c (S (old c)).

    Let fires c := time r c (S (old c)).
    Let rests c := restore r c (S (old c)).

    Variables leader straggler : g.
    Hypothesis leads : forall c, fires leader <= fires c.
    Hypothesis straggles : forall c, rests c <= rests straggler.

    Lemma old_or_new c n : (n <= old c)%nat /\ restore r c n <= now /\ time r c n <= now \/
                           (old c < n)%nat /\ now < fires c <= time r c n.
    Proof.
      pose proof (old_is_current c). destruct (le_lt_dec n (old c)) as [early | late]; [left | right].
      - pose proof (time_monotone r c _ _ early). repeat split; [easy | apply calm |]; lra.
      - pose proof (time_monotone r c _ _ late). now repeat split.
    Qed.

    Lemma neighbour_fires p c : linked p c -> fires c <= fires p + d b.
    Proof.
      intros link. assert (sent : is_trigger (S (old p))) by lia.
      destruct (signal_finds_excited r p _ c sent link) as (n & met).
      pose proof (signals_arrive g b r p _ c sent link). pose proof (old_is_current p).
      destruct (old_or_new c n) as [[_ ?] | [_ ?]]; unfold fires in *; linear.
    Qed.

    Lemma fires_within links p c : within links p c -> fires c <= fires p + INR links * d b.
    Proof.
      induction 1 as [links c | links from p c _ IH link%neighbour_fires].
      - pose proof (count_times_delay b links). lra.
      - rewrite S_INR. lra.
    Qed.

    Lemma fires_in_time c : fires c < fires leader + restored_max b.
    Proof.
      pose proof (old_is_current c) as [begun%(all_restored r now calm) ?]. pose proof (old_is_current leader).
      pose proof (has_started r now calm). pose proof (next_trigger_is_due r c (old c)). unfold fires. lra.
    Qed.

    Lemma new_cause c n : (old c < n)%nat ->
      cause r c n = Timeout \/ exists p m, cause r c n = Signal p m /\ (old p < m)%nat.
    Proof.
      intros new. assert (real : is_trigger n) by lia.
      destruct (old_or_new c n) as [[? _] | [_ late]]; [lia|].
      destruct (cause r c n) as [|p m|] eqn:why; [now left | right | exfalso].
      - exists p, m. split; [reflexivity|]. destruct (signal_cause r c n p m real why) as (sent & link & arrives & _).
        destruct (old_or_new p m) as [(_ & _ & early) | [? _]]; [|easy].
        pose proof (all_arrived r now calm p m c sent link early). lra.
      - pose proof (no_strays_left r now calm _ _ (stray_cause r c n real why)). lra.
    Qed.

    Lemma second_triggers_wait c n : (S (old c) < n)%nat -> fires leader + timeout_min b <= time r c n.
    Proof.
      intros second. assert (real : is_trigger n) by lia. revert c n real second.
      refine (causal_induction r _ _). intros c n real IH second.
      pose proof (excited_for r c (S (old c))) as excited. fold (fires c) in excited.
      destruct (new_cause c n) as [why | (p & m & why & new)]; [lia | ..].
      - pose proof (timeout_waits r c _ n (conj real why) second). pose proof (leads c). linear.
      - destruct (signal_cause r c n p m real why) as (_ & link & _ & delay).
        destruct (proj1 (Nat.lt_eq_cases _ _) new) as [also_second | <-].
        + specialize (IH p m why also_second). lra.
        + pose proof (neighbour_fires c p (linked_both_ways _ _ _ link)). pose proof (outlasts_echo p c link).
          pose proof (restored_before_later r c _ n second). fold (fires p) in delay. lra.
    Qed.

    Lemma all_rest_first c n : (S (old c) < n)%nat -> rests straggler < time r c n.
    Proof.
      intros second. destruct is_steady as [alone | [_ room]].
      - rewrite (alone straggler c). pose proof (lone_waits r alone c _ n second). unfold rests. linear.
      - pose proof (second_triggers_wait c n second). pose proof (fires_in_time straggler).
        pose proof (fires_within D leader straggler (diameter _ _)).
        pose proof (excited_for r straggler (S (old straggler))). unfold rests, fires in *. linear.
    Qed.

    Lemma fires_in_round c : fires leader <= fires c < rests straggler.
    Proof.
      pose proof (leads c). pose proof (straggles c). pose proof (excited_for r c (S (old c))).
      unfold fires, rests in *. linear.
    Qed.

    Lemma not_second c n : time r c n <= rests straggler -> (n <= S (old c))%nat.
    Proof. intros early. apply Nat.nlt_ge. intros late%all_rest_first. lra. Qed.

    Lemma only_the_next c n : fires leader <= time r c n <= rests straggler -> n = S (old c).
    Proof.
      intros [late early%not_second]. pose proof (old_is_current leader). unfold fires in late.
      destruct (old_or_new c n) as [[_ ?] | [? _]]; [lra | lia].
    Qed.

    Lemma quiet_until_leader : quiet r now (fires leader).
    Proof.
      apply quiet_until_next_entry; [exact calm | apply old_is_current |].
      intros c n late. pose proof (leads c). destruct (old_or_new c n) as [[_ ?] | [_ ?]]; lra.
    Qed.

    Lemma drained_after_straggler : drained r (rests straggler).
    Proof.
      pose proof (fires_in_round leader). destruct quiet_until_leader as [? _].
      apply drained_once_restored.
      - intros p c long%outlasts_echo. linear.
      - lra.
      - intros c n early%not_second%(restore_monotone r c). exact (Rle_trans _ _ _ early (straggles c)).
      - intros c due early%(no_strays_left r now calm). lra.
    Qed.

    (* While a cell has yet to trigger, some link joins one that has to one that has not, and the first is excited. *)
    Lemma busy_until_straggler t : fires leader <= t <= rests straggler -> busy r t.
    Proof.
      intros [begun not_over]. destruct (classic (fires straggler <= t)) as [fired | waiting].
      - now apply (cell_excited r t straggler (S (old straggler))).
      - destruct (leaving_link (fun c => fires c <= t) D leader straggler (diameter _ _) begun waiting)
          as (p & c & link & fired & not_fired).
        apply (cell_excited r t p (S (old p))).
        pose proof (neighbour_fires p c link). pose proof (outlasts_echo p c link).
        pose proof (excited_for r p (S (old p))). unfold fires in *. linear.
    Qed.

    Lemma next_triggers_are_clean : clean (fires leader) (rests straggler).
    Proof.
      assert (by_next : forall c n, time r c n <= rests straggler -> time r c n <= fires c).
      { intros c n early%not_second. now apply time_monotone. }
      split.
      - exists leader, (S (old leader)). split; [lia | reflexivity].
      - intros c. exists (S (old c)). split.
        + pose proof (fires_in_round c). split; [lia | unfold fires in *; lra].
        + intros n [_ ->%only_the_next]. reflexivity.
      - intros links c n near early%by_next. pose proof (fires_within links leader c (near _ _)). lra.
      - intros c n early%by_next. pose proof (fires_in_time c). lra.
      - intros p m c n link%neighbour_fires ->%only_the_next early%by_next. fold (fires p). lra.
      - intros c n ->%only_the_next. destruct (new_cause c (S (old c))) as [why | (p & m & why & new)]; auto.
        right. exists p, m. split; [exact why|]. exact (Rle_trans _ _ _ (leads p) (time_monotone r p _ _ new)).
      - intros c n late. apply second_triggers_wait, (earlier_entry r c).
        pose proof (fires_in_round c). unfold fires in *. lra.
    Qed.
  End FromDrained.

  Lemma clean_round_follows from to :
    inhabited g -> quiet r from to ->
    exists next : round r, quiet r from (start next) /\ clean (start next) (finish next).
  Proof.
    intros [some] calm%quiet_is_drained.
    set (old c := proj1_sig (current_entry r c from (has_started r from calm))).
    assert (current : forall c, time r c (old c) <= from < time r c (S (old c))).
    { intros c. unfold old. now destruct current_entry. }
    destruct (least_cell (fun c => time r c (S (old c))) some) as (leader & leads).
    destruct (greatest_cell (fun c => restore r c (S (old c))) some) as (straggler & straggles).
    unshelve eexists {| start := time r leader (S (old leader)); finish := restore r straggler (S (old straggler)) |}.
    - now apply Rlt_le, (fires_in_round old leader straggler leads straggles leader).
    - exists from. now apply quiet_until_leader.
    - now apply busy_until_straggler with from.
    - now apply drained_is_quiet, drained_after_straggler with from leader.
    - split; [now apply quiet_until_leader | now apply next_triggers_are_clean with from].
  Qed.

  Lemma finishes_no_later (this other : round r) : start other <= start this -> finish other <= finish this.
  Proof.
    intros earlier. destruct (quiet_after r this) as (to & ordered & idle). pose proof (start_before_finish r this).
    apply Rnot_lt_le. intros later.
    apply (idle (Rmin (finish other) ((finish this + to) / 2))); [|apply (busy_throughout r other)];
      apply Rmin_case_strong; lra.
  Qed.

  Lemma start_is_busy (this : round r) : busy r (start this).
  Proof. apply (busy_throughout r this). pose proof (start_before_finish r this). lra. Qed.

  (* Any round is the one that follows the quiet before it. *)
  Lemma rounds_are_clean (this : round r) : clean (start this) (finish this).
  Proof.
    destruct (quiet_before r this) as (from & calm).
    destruct (clean_round_follows from _ (busy_has_a_cell r _ (start_is_busy this)) calm) as (next & calm' & is_clean).
    assert (same_start : start this = start next).
    { apply Rle_antisym; apply (quiet_ends_by r from); auto using start_is_busy; [apply calm' | apply calm]. }
    assert (same_finish : finish this = finish next) by (apply Rle_antisym; apply finishes_no_later; lra).
    now rewrite same_start, same_finish.
  Qed.
End NextRound.
