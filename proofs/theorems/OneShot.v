(* Closure gives a one-shot MEP, as in Definition 1 of Yu, Zhu and Yang (arXiv:2203.03297). A cell's path there is the
   cell and its pioneers. That each cell has one, and that it starts at a timeout, is [one_shot] itself: the paths are
   complete and valid. The rest follows because a cell has one trigger in the round, and so one pioneer. *)
From Mep Require Export Graphs.

Section OneShot.
  Context {g : graph} {b : bounds} {r : run g b} (this : round r).
  Hypothesis closed : one_shot this.

  Definition path_of (c : g) (path : list g) := exists n rest, pioneers this c n rest /\ path = c :: rest.

  Lemma pioneers_are_unique c n rest :
    pioneers this c n rest -> forall n' rest', pioneers this c n' rest' -> rest = rest'.
  Proof.
    assert (same : forall c n n', in_round this c n -> in_round this c n' -> n = n').
    { intros c' m m' inside inside'. destruct (proj1 closed c') as (only & _ & unique).
      now rewrite <- (unique m inside), <- (unique m' inside'). }
    induction 1 as [c n inside why | c n p m rest inside why _ IH];
      intros n' rest' [inside' why' | p' m' further inside' why' earlier'];
      rewrite <- (same c n n' inside inside'), why in why'; try easy.
    injection why' as <- <-. f_equal. eauto.
  Qed.

  Lemma path_is_unique c path path' : path_of c path -> path_of c path' -> path = path'.
  Proof. intros (n & rest & chain & ->) (n' & rest' & chain' & ->). f_equal. eauto using pioneers_are_unique. Qed.

  Lemma rest_of_path front :
    forall c member back, path_of c (front ++ member :: back) -> path_of member (member :: back).
  Proof.
    induction front as [|first front IH]; intros c member back (n & rest & chain & [= -> shape]).
    - subst. now exists n, rest.
    - destruct chain as [|p m rest _ _ earlier]; [now destruct front|]. apply (IH p). now exists m, rest.
  Qed.

  Lemma path_is_simple c path : path_of c path -> NoDup path.
  Proof.
    revert c. induction path as [|first path IH]; intros c whole; constructor.
    - intros (front & back & ->)%in_split.
      pose proof (path_is_unique _ _ _ (rest_of_path [] _ _ _ whole) (rest_of_path (first :: front) _ _ _ whole))
        as same.
      apply (f_equal (@length g)) in same. simpl in same. rewrite app_length in same. simpl in same. lia.
    - destruct path as [|second path]; [constructor|]. exact (IH _ (rest_of_path [first] _ _ _ whole)).
  Qed.

  (* Complete and valid; simple; and two paths that share a cell share all from there to their timeout, which makes
     them exclusive and propagative. *)
  Theorem one_shot_mep :
    (forall c, exists path, path_of c path) /\
    (forall c path, path_of c path -> NoDup path) /\
    (forall c c' shared front front' back back',
       path_of c (front ++ shared :: back) -> path_of c' (front' ++ shared :: back') -> back = back').
  Proof.
    repeat split.
    - intros c. destruct (proj1 closed c) as (n & inside & _). destruct (proj2 closed c n inside) as (rest & chain).
      now exists (c :: rest), n, rest.
    - exact path_is_simple.
    - intros c c' shared front front' back back' one%rest_of_path other%rest_of_path.
      now injection (path_is_unique _ _ _ one other).
  Qed.
End OneShot.
