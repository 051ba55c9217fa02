(* Facts about graphs, and about the bounds on D, K and L. None of them speaks of runs. *)
From Coq Require Export Classical Lia Lra.
From Mep Require Export Model.

Lemma distinct_prefix {A} (front back : list A) : NoDup (front ++ back) -> NoDup front.
Proof. induction back as [|x back IH]; [now rewrite app_nil_r | eauto using NoDup_remove_1]. Qed.

Lemma distinct_before {A} (front : list A) x back : NoDup (front ++ x :: back) -> NoDup (x :: front).
Proof. intros [rest%distinct_prefix absent]%NoDup_remove. constructor; auto using in_or_app. Qed.

Section Graphs.
  Context {g : graph}.

  Lemma within_zero (from to : g) : within 0 from to -> from = to.
  Proof. now inversion 1. Qed.

  Lemma within_more links more (from to : g) : within links from to -> (links <= more)%nat -> within more from to.
  Proof.
    intros near. revert more.
    induction near as [|links from p c near IH link]; intros more enough; [constructor|].
    destruct more as [|more]; [lia|].
    apply within_step with p; [apply IH; lia | exact link].
  Qed.

  (* A walk that starts inside a set of cells and ends outside has a link that leaves the set. *)
  Lemma leaving_link (inside : g -> Prop) links from to :
    within links from to -> inside from -> ~ inside to -> exists p c, linked p c /\ inside p /\ ~ inside c.
  Proof.
    induction 1 as [|links from p c near IH link]; intros starts_inside ends_outside; [contradiction|].
    destruct (classic (inside p)); eauto.
  Qed.

  Lemma walk_prefix (c : g) front back : walk c (front ++ back) -> walk c front.
  Proof. revert c. induction front; simpl; intuition. Qed.

  Lemma lone_has_no_link (p c : g) : lone g -> ~ linked p c.
  Proof. intros alone. rewrite (alone p c). apply not_linked_to_itself. Qed.

  Lemma lone_iff_diameter_zero : lone g <-> diameter_at_most g 0.
  Proof.
    split; intros all from to.
    - rewrite (all from to). constructor.
    - apply within_zero, all.
  Qed.

  Lemma lone_has_no_cycle : lone g -> cycles_at_most g 0.
  Proof. intros alone c [|next rest] [link _]; destruct (lone_has_no_link _ _ alone link). Qed.

  Lemma link_bounds_diameter D (p c : g) : diameter_at_most g D -> linked p c -> 1 <= INR D.
  Proof.
    intros diameter link. apply (le_INR 1). destruct D; [|lia].
    apply lone_iff_diameter_zero in diameter. destruct (lone_has_no_link p c diameter link).
  Qed.

  Lemma link_is_a_cycle K (p c : g) : cycles_at_most g K -> linked p c -> 2 <= INR K.
  Proof.
    intros cycles link. apply (le_INR 2), (cycles p [c]).
    - simpl. auto using linked_both_ways.
    - repeat constructor; [|easy]. intros [-> | []]. exact (not_linked_to_itself _ _ link).
  Qed.

  (* K as the program computes it, from a bound on the cycles of three cells or more. *)
  Lemma cycles_from_circumference circumference :
    (forall (c : g) rest, walk c (rest ++ [c]) -> NoDup (c :: rest) -> (3 <= length (c :: rest))%nat ->
       (length (c :: rest) <= circumference)%nat) ->
    cycles_at_most g (Nat.max 2 circumference).
  Proof. intros proper c rest closed distinct. specialize (proper c rest closed distinct). lia. Qed.

  (* If each cell that has values has a least one, then there is a least of all. *)
  Lemma least_over_cells (value : g -> R -> Prop) :
    (forall c x, value c x -> exists least, value c least /\ forall y, value c y -> least <= y) ->
    forall c x, value c x -> exists c least, value c least /\ forall c' y, value c' y -> least <= y.
  Proof.
    intros each c x some.
    assert (among : forall cells,
              exists c least, value c least /\ forall c' y, In c' cells -> value c' y -> least <= y).
    { induction cells as [|new cells (old & least & attained & below)]; [now exists c, x|].
      destruct (classic (exists y, value new y /\ y < least)) as [(y & lower & less) | no_lower].
      - destruct (each new y lower) as (least' & attained' & below').
        exists new, least'. split; [exact attained'|].
        intros c' z [<- | listed] has; [auto|].
        specialize (below c' z listed has). specialize (below' y lower). lra.
      - exists old, least. split; [exact attained|].
        intros c' z [<- | listed] has; [|eauto]. apply Rnot_lt_le. eauto. }
    destruct (finitely_many_cells g) as (cells & all).
    destruct (among cells) as (c' & least & attained & below). eauto 6.
  Qed.

  Lemma least_cell (f : g -> R) (some : g) : exists c, forall c', f c <= f c'.
  Proof.
    destruct (least_over_cells (fun c x => x = f c)) with some (f some) as (c & least & -> & below); eauto.
    intros c x ->. exists (f c). split; [reflexivity | intros y ->; lra].
  Qed.

  Lemma greatest_cell (f : g -> R) (some : g) : exists c, forall c', f c' <= f c.
  Proof.
    destruct (least_cell (fun c => - f c) some) as (c & least).
    exists c. intros c'. specialize (least c'). lra.
  Qed.

  (* Asking for bounds on D, K and L leaves out no connected graph. *)
  Theorem connected_graphs_have_bounds :
    (forall from to : g, exists links, within links from to) ->
    exists D K L, diameter_at_most g D /\ cycles_at_most g K /\ paths_at_most g L.
  Proof.
    intros connected. destruct (finitely_many_cells g) as (cells & all).
    assert (short : forall distinct : list g, NoDup distinct -> (length distinct <= length cells)%nat).
    { intros distinct no_repeat. apply NoDup_incl_length; [exact no_repeat | intros c _; apply all]. }
    assert (far : forall pairs : list (g * g), exists D, forall from to, In (from, to) pairs -> within D from to).
    { induction pairs as [|[p c] pairs (D & near)]; [now exists 0%nat|].
      destruct (connected p c) as (links & joined). exists (D + links)%nat.
      intros from to [[= <- <-] | listed]; eapply within_more; eauto; lia. }
    destruct (far (list_prod cells cells)) as (D & near).
    exists D, (length cells), (length cells). repeat split.
    - intros from to. apply near, in_prod; apply all.
    - intros c rest _. apply short.
    - intros c rest _ distinct. apply short in distinct. simpl in distinct. lia.
  Qed.
End Graphs.
