(* One cell alone. It hears nothing, so each of its triggers is a timeout, and it is quiet whenever it is restored. That
   needs no premise about the bounds. *)
From Mep Require Export Quiet.

Section LoneCell.
  Context {g : graph} {b : bounds} (r : run g b).
  Hypothesis alone : lone g.

  Lemma lone_has_no_strays c due : ~ stray r c due.
  Proof. intros (_ & p & link)%strays_arrive. exact (lone_has_no_link p c alone link). Qed.

  Lemma lone_waits c m n : (m < n)%nat -> restore r c m + restored_min b <= time r c n.
  Proof.
    intros earlier. assert (real : is_trigger n) by lia.
    apply timeout_waits; [|exact earlier]. split; [exact real|].
    destruct (cause r c n) as [|p k|] eqn:why; [reflexivity | exfalso ..].
    - destruct (signal_cause r c n p k real why) as (_ & link & _). exact (lone_has_no_link p c alone link).
    - exact (lone_has_no_strays _ _ (stray_cause r c n real why)).
  Qed.

  Lemma lone_drained t : 0 <= t -> (forall c n, time r c n <= t -> restore r c n <= t) -> drained r t.
  Proof.
    intros started restored. apply drained_once_restored; trivial.
    - intros p c []%lone_has_no_link. exact alone.
    - intros c due []%lone_has_no_strays.
  Qed.

  Theorem lone_cell_settles : settles_by r (excited_max b).
  Proof.
    destruct (classic (exists c n, time r c n <= 0 < restore r c n)) as [(c & n & excited) | restored].
    - apply drained_settles with (restore r c n); [|pose proof (excited_for r c n); lra].
      apply lone_drained; [lra|]. intros c' m. rewrite (alone c' c). intros begun.
      apply restore_monotone, Nat.nlt_ge. intros later%(lone_waits c). linear.
    - apply drained_settles with 0; [|linear].
      apply lone_drained; [lra|]. intros c n begun. apply Rnot_lt_le. intros excited. apply restored. now exists c, n.
  Qed.
End LoneCell.
