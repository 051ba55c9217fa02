(* Every graph has a run, under any bounds with d ≤ E⁻, and so under those of every theorem. All cells trigger together
   for ever. The run also shows that the model admits the odd starts: all timers begin beyond τ2, and each cell that is
   [hit] accepts one stray at time 0 and rejects another at d. *)
From Mep Require Export Phases.

Section Unison.
  Variables (g : graph) (b : bounds) (hit : g -> bool).
  Hypothesis quick : d b <= excited_min b.
  Hypothesis hit_over_a_link : forall c, hit c = true -> exists p, linked p c.

  Definition beat n := match n with O => - 2 * timeout_max b | S earlier => INR earlier * timeout_min b end.

  Theorem every_graph_has_a_run :
    exists r : run g b, forall c,
      restore r c 0 + restored_max b < 0 /\ (hit c = true -> cause r c 1 = Stray /\ stray r c (d b)).
  Proof.
    unshelve eexists {|
      time _ n := beat n;
      restore _ n := beat n + excited_min b;
      cause c n := if ((n =? 1)%nat && hit c)%bool then Stray else Timeout;
      arrival _ m _ := beat m + d b;
      stray c t := hit c = true /\ (t = 0 \/ t = d b);
      rank _ _ := 0%nat |}; cbv beta.
    - intros _. simpl. linear.
    - intros c t [link%hit_over_a_link when]. split; [linear | exact link].
    - intros. linear.
    - intros. linear.
    - intros c [|n]; cbn [beat].
      + split; [|eapply Rle_trans, Rmax_l]; simpl; linear.
      + rewrite S_INR. split; [|eapply Rle_trans, Rmax_r]; linear.
    - intros p m c _ _. right. exists m. linear.
    - intros c t [-> [-> | ->]]; [left | right]; exists 1%nat; simpl; [repeat split; [lia | lra] | linear].
    - intros c [|n]; cbn [beat Nat.eqb andb].
      + destruct (hit c); simpl; [split; [reflexivity | lra] | linear].
      + rewrite S_INR. linear.
    - intros c n p m _. now destruct andb.
    - intros c. simpl. split; [linear | intros ->; auto].
  Qed.
End Unison.
