(* Chains end. Follow a trigger back from pioneer to pioneer. The first time that the chain met a cell again, it would
   have gone round a cycle, within K·d, and that cell would still have been excited. So the chain is a simple path, and
   all that follows from a timeout or a stray is over one wave length later. *)
From Mep Require Export Quiet.

Definition wave_length b (L : nat) := INR L * d b + excited_max b.

Lemma wave_length_positive b L : 0 < wave_length b L.
Proof. unfold wave_length. pose proof (count_times_delay b L). linear. Qed.

Section Chains.
  Context {g : graph} {b : bounds} (r : run g b) (K L : nat).
  Hypothesis cycles : cycles_at_most g K.
  Hypothesis paths : paths_at_most g L.
  Hypothesis outlasts_cycles : excited_min b > INR K * d b.

  Lemma quick_signals : @signals_are_quick g b.
  Proof. intros p c link. pose proof (link_is_a_cycle K p c cycles link). nonlinear. Qed.

  Definition is_source c n := is_trigger n /\ (cause r c n = Timeout \/ cause r c n = Stray).

  Inductive chain (c : g) (n : nat) : list g -> Prop :=
    | chain_source : is_source c n -> chain c n []
    | chain_link : forall p m rest, is_trigger n -> cause r c n = Signal p m -> chain p m rest -> chain c n (p :: rest).

  Lemma chain_exists : forall c n, is_trigger n -> exists rest, chain c n rest.
  Proof.
    apply (causal_induction r). intros c n real IH. destruct (cause r c n) as [|p m|] eqn:why.
    - exists []. apply chain_source. split; auto.
    - destruct (IH p m eq_refl) as (rest & earlier). exists (p :: rest). now apply chain_link with m.
    - exists []. apply chain_source. split; auto.
  Qed.

  Lemma chain_is_a_walk c n rest : chain c n rest -> walk c rest.
  Proof.
    induction 1 as [|c n p m rest real why _ IH]; [easy|].
    destruct (signal_cause r c n p m real why) as (_ & link & _). simpl. auto using linked_both_ways.
  Qed.

  Lemma chain_member_is_recent front : forall c n member back, chain c n (front ++ member :: back) ->
    exists k, precedes r member k c n /\ time r c n <= time r member k + INR (S (length front)) * d b.
  Proof.
    induction front as [|next front IH]; intros c n member back whole;
      inversion whole as [|p m rest real why earlier]; subst;
      destruct (signal_cause r c n _ m real why) as (_ & _ & _ & delay).
    - exists m. split; [now apply pioneer_precedes | simpl; lra].
    - destruct (IH _ _ _ _ earlier) as (k & order & recent). exists k. split.
      + eauto using precedes_transitive, pioneer_precedes.
      + cbn [length]. rewrite S_INR. lra.
  Qed.

  Lemma chain_is_simple c n rest : chain c n rest -> NoDup (c :: rest).
  Proof.
    induction 1 as [|c n p m rest real why earlier distinct]; [now repeat constructor|].
    constructor; [|exact distinct]. intros (front & back & returns)%in_split.
    pose proof (chain_link c n p m rest real why earlier) as whole. rewrite returns in whole, distinct.
    assert (short : INR (S (length front)) <= INR K).
    { apply le_INR, (cycles c front); [|now apply distinct_before with back].
      apply walk_prefix with back. rewrite <- app_assoc. exact (chain_is_a_walk _ _ _ whole). }
    destruct (chain_member_is_recent _ _ _ _ _ whole) as (k & restored%precedes_in_one_cell & recent).
    pose proof (excited_for r c k). nonlinear.
  Qed.

  Lemma chain_has_a_source c n rest : chain c n rest ->
    exists s k, is_source s k /\ time r s k <= time r c n <= time r s k + INR (length rest) * d b.
  Proof.
    induction 1 as [c n source | c n p m rest real why _ (s & k & source & recent)].
    - exists c, n. split; [exact source | simpl; lra].
    - exists s, k. split; [exact source|]. destruct (signal_cause r c n p m real why) as (_ & _ & _ & delay).
      cbn [length]. rewrite S_INR. lra.
  Qed.

  Theorem chains_end c n :
    is_trigger n -> exists s k, is_source s k /\ time r s k <= time r c n <= time r s k + INR L * d b.
  Proof.
    intros (rest & whole)%(chain_exists c).
    pose proof (le_INR _ _ (paths c rest (chain_is_a_walk _ _ _ whole) (chain_is_simple _ _ _ whole))) as short.
    destruct (chain_has_a_source _ _ _ whole) as (s & k & source & recent).
    exists s, k. split; [exact source | nonlinear].
  Qed.

  Lemma drained_without_timeouts t :
    0 <= t -> (forall c due, stray r c due -> due <= t) ->
    (forall c n, times_out r c n -> ~ t < time r c n <= t + wave_length b L) ->
    drained r (t + wave_length b L).
  Proof.
    intros started strays no_timeout. pose proof (wave_length_positive b L).
    apply drained_once_restored; [exact quick_signals | lra | | intros c due early%strays; lra].
    intros c n begun. pose proof (excited_for r c n). unfold wave_length in *. destruct n as [|n].
    - pose proof (starts_at_zero g b r c). pose proof (count_times_delay b L). lra.
    - destruct (chains_end c (S n)) as (s & k & [real [why | why]] & recent); [lia | ..].
      + specialize (no_timeout s k (conj real why)). lra.
      + pose proof (strays _ _ (stray_cause r s k real why)). lra.
  Qed.

  Lemma timeout_or_quiet t :
    0 <= t -> (forall c due, stray r c due -> due <= t) ->
    settles_by r (t + wave_length b L) \/ exists c n, times_out r c n /\ t < time r c n <= t + wave_length b L.
  Proof.
    intros started strays. apply NNPP. intros [unsettled no_timeout]%not_or_and. apply unsettled.
    apply drained_settles with (2 := Rle_refl _), drained_without_timeouts; eauto 6.
  Qed.

  (* Once the strays are in, a run stays unquiet only by one timeout after another. The SAT engine relies on this. *)
  Theorem waves_die t :
    d b <= t ->
    settles_by r (t + wave_length b L) \/ exists c n, times_out r c n /\ t < time r c n <= t + wave_length b L.
  Proof. intros late. apply timeout_or_quiet; [linear|]. intros c due [early _]%strays_arrive. lra. Qed.
End Chains.
