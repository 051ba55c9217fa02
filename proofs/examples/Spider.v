(* The graph spider:4x2: a hub with four legs of two cells. The cells are in the order of their numbers in
   counterexamples/corpus/lemma5-convergence.json. The bounds D = 4, K = 2 and L = 4 are proved by trying every walk.
   The examples on this graph have d = 1, τ0 = 6 and no drift. *)
From Mep Require Export Loop.

Inductive spider_cell := tip0 | tip1 | tip2 | tip3 | knee0 | knee1 | knee2 | knee3 | hub.

Definition spider_neighbours c :=
  match c with
  | tip0 => [knee0]
  | tip1 => [knee1]
  | tip2 => [knee2]
  | tip3 => [knee3]
  | knee0 => [tip0; hub]
  | knee1 => [tip1; hub]
  | knee2 => [tip2; hub]
  | knee3 => [tip3; hub]
  | hub => [knee0; knee1; knee2; knee3]
  end.

Definition spider : graph.
Proof.
  refine {| cell := spider_cell; linked p c := In c (spider_neighbours p) |}.
  - intros [] []; simpl; intuition discriminate.
  - intros []; simpl; intuition discriminate.
  - exists [tip0; tip1; tip2; tip3; knee0; knee1; knee2; knee3; hub]. intros []; simpl; tauto.
Defined.

Lemma spider_diameter : diameter_at_most spider 4.
Proof.
  set (inwards c := match c with tip0 => knee0 | tip1 => knee1 | tip2 => knee2 | tip3 => knee3 | _ => hub end).
  assert (step : forall links (from p c : spider),
            within links from p -> p = c \/ linked p c -> within (S links) from c).
  { intros links from p c near [<- | link]; [apply within_more with links | apply within_step with p]; auto. }
  intros from to.
  apply step with (inwards to); [|destruct to; simpl; tauto].
  apply step with hub; [|destruct to; simpl; tauto].
  apply step with (inwards from); [|destruct from; simpl; tauto].
  apply step with from; [constructor | destruct from; simpl; tauto].
Qed.

(* Makes a case of each way to take the links of a walk. *)
Ltac try_every_walk :=
  repeat match goal with
    | link : _ \/ _ |- _ => destruct link as [link | link]; [first [discriminate link | subst] |]
    | no_link : False |- _ => destruct no_link
    | links : _ /\ _ |- _ => destruct links as [link links]; cbn [spider_neighbours In] in link
    end.

Definition same_spider_cell (p c : spider_cell) : {p = c} + {p <> c}.
Proof. decide equality. Defined.

Ltac find_a_repeat distinct := apply (nodup_fixed_point same_spider_cell) in distinct; discriminate distinct.

Lemma spider_paths : paths_at_most spider 4.
Proof.
  intros c [|? [|? [|? [|? [|? rest]]]]] links distinct; simpl; try lia. exfalso.
  apply (distinct_prefix [_; _; _; _; _; _] rest) in distinct.
  cbn [walk linked spider] in links. destruct c; try_every_walk; find_a_repeat distinct.
Qed.

Lemma spider_cycles : cycles_at_most spider 2.
Proof.
  intros c rest links distinct. pose proof (spider_paths c rest (walk_prefix _ _ _ links) distinct) as short.
  destruct rest as [|? [|? [|? [|? [|? rest]]]]]; simpl in short |- *; try lia; exfalso; clear short;
    cbn [app walk linked spider] in links; destruct c; try_every_walk; find_a_repeat distinct.
Qed.

Definition spider_bounds (tau1 : R) (longer : 6 < tau1) : bounds.
Proof.
  refine {| dmin := 0; d := 1; excited_min := 6; excited_max := 6;
            restored_min := tau1 - 6; restored_max := tau1 - 6 |}; lra.
Defined.

Definition spider_trace (tau1 period : Z) (entries : list (spider_cell * Z * listed_cause spider)) :=
  Build_trace spider same_spider_cell spider_neighbours (fun _ _ => iff_refl _) 1 6 tau1 period entries.

Definition from (p : spider_cell) := @Pioneer spider p.
