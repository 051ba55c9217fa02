(* Lemma 5 of Yu, Zhu and Yang (arXiv:2203.03297) is false. This is the run of
   counterexamples/corpus/lemma5-convergence.json, entry for entry. It keeps the rules and meets the paper's constraint,
   and at every instant some cell is excited. The tips time out in turn, and each wave dies before it reaches the tip
   that is due next. *)
From Mep Require Export Spider.

Definition paper_constraint b (L : nat) := excited_min b > (INR L + 1) * d b /\ timeout_min b > 3 * excited_max b.

Definition short_timeout := spider_bounds 19 ltac:(lra).

Definition tips_in_turn := spider_trace 19 28 [
  (tip3, -19, Initial); (knee3, -13, Initial); (tip0, -12, Initial);
  (hub, -7, Initial); (knee1, -7, Initial); (tip1, -7, Initial);
  (knee2, -6, Initial); (knee0, -6, Initial); (tip2, -5, Initial);
  (tip3, 0, TimedOut); (knee3, 0, from tip3); (hub, 0, from knee3);
  (knee1, 1, from hub); (knee2, 1, from hub); (tip1, 2, from knee1);
  (tip0, 7, TimedOut); (knee0, 7, from tip0); (hub, 7, from knee0);
  (knee1, 8, from hub); (knee3, 8, from hub); (tip3, 9, from knee3);
  (tip2, 14, TimedOut); (knee2, 14, from tip2); (hub, 14, from knee2);
  (knee0, 15, from hub); (knee3, 15, from hub); (tip0, 16, from knee0);
  (tip1, 21, TimedOut); (knee1, 21, from tip1); (hub, 21, from knee1);
  (knee0, 22, from hub); (knee2, 22, from hub); (tip2, 23, from knee2)
]%Z.

Lemma tips_in_turn_bounds : has_bounds tips_in_turn short_timeout.
Proof. unfold has_bounds, timeout_min, timeout_max. simpl. lra. Qed.

Lemma tips_in_turn_legal c : legal tips_in_turn c = true.
Proof. now destruct c; vm_compute. Qed.

Definition restless : run spider short_timeout := loop tips_in_turn _ tips_in_turn_bounds tips_in_turn_legal.

Lemma some_lap t : 0 <= t -> exists lap, INR lap * 28 <= t <= INR lap * 28 + 28.
Proof.
  intros started. destruct (multiple_beyond 28 t) as (lap & beyond); [lra|].
  induction lap as [|lap IH]; [simpl in beyond; lra|].
  destruct (Rlt_le_dec t (INR lap * 28)); [auto|]. exists lap. rewrite S_INR in beyond. lra.
Qed.

Lemma always_busy t : 0 <= t -> busy restless t.
Proof.
  intros (lap & during)%some_lap.
  assert (covered : forall c i (when : Z), lap_time tips_in_turn c i = when ->
            (i <=? per_lap tips_in_turn c)%nat = true ->
            (~ IZR when <= t - INR lap * 28 <= IZR when + 6 -> busy restless t) -> busy restless t).
  { intros c i when listed in_range%Nat.leb_le otherwise.
    destruct (classic (IZR when <= t - INR lap * 28 <= IZR when + 6)); [|auto].
    apply loop_is_busy with c i lap; [exact in_range|]. rewrite listed. unfold in_lap. simpl. lra. }
  (* The hub is excited for 6 in every 7, and a neighbour of it covers the rest. *)
  apply (covered hub 1%nat 0%Z eq_refl eq_refl). intros ?. apply (covered knee1 1%nat 1%Z eq_refl eq_refl). intros ?.
  apply (covered hub 2%nat 7%Z eq_refl eq_refl). intros ?. apply (covered knee1 2%nat 8%Z eq_refl eq_refl). intros ?.
  apply (covered hub 3%nat 14%Z eq_refl eq_refl). intros ?. apply (covered knee0 2%nat 15%Z eq_refl eq_refl). intros ?.
  apply (covered hub 4%nat 21%Z eq_refl eq_refl). intros ?. apply (covered knee0 3%nat 22%Z eq_refl eq_refl). intros ?.
  lra.
Qed.

Theorem never_quiet : paper_constraint short_timeout 4 /\ ~ converges restless.
Proof.
  split; [unfold paper_constraint, timeout_min; simpl; lra|].
  intros (first & last & ordered & idle). apply (idle ((first + last) / 2)); [|apply always_busy]; lra.
Qed.

Theorem lemma5_is_false :
  ~ forall g b D L (r : run g b), diameter_at_most g D -> paths_at_most g L -> paper_constraint b L -> converges r.
Proof.
  intros lemma5. destruct never_quiet as [constraint diverges].
  exact (diverges (lemma5 _ _ _ _ restless spider_diameter spider_paths constraint)).
Qed.
