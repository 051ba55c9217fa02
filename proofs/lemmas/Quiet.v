(* Quiet, seen from one instant. The system is drained at an instant if everything that has begun by then is over. Only
   a new trigger can end that, and the next trigger is strictly later, so a quiet interval follows. *)
From Mep Require Export Phases.

Section Quiet.
  Context {g : graph} {b : bounds} (r : run g b).

  Record drained (t : R) : Prop := {
    has_started : 0 <= t;
    all_restored : forall c n, time r c n <= t -> restore r c n <= t;
    all_arrived : forall p m c, is_trigger m -> linked p c -> time r p m <= t -> arrival r p m c <= t;
    no_strays_left : forall c due, stray r c due -> due <= t;
  }.

  (* A sender is excited until its signals have arrived. A graph without links meets this whatever its bounds. *)
  Definition signals_are_quick := forall p c : g, linked p c -> d b <= excited_min b.

  Lemma drained_once_restored t :
    signals_are_quick -> 0 <= t ->
    (forall c n, time r c n <= t -> restore r c n <= t) -> (forall c due, stray r c due -> due <= t) -> drained t.
  Proof.
    intros quick started restored strays. split; trivial.
    intros p m c sent link early%restored. specialize (quick p c link).
    pose proof (signals_arrive g b r p m c sent link). pose proof (excited_for r p m). lra.
  Qed.

  Lemma quiet_until_next_entry from to :
    drained from -> from < to -> (forall c n, from < time r c n -> to <= time r c n) -> quiet r from to.
  Proof.
    intros [started restored arrived strays] longer next. split; [lra|].
    intros t inside [c n excited | p m c sent link flying | c due under_way flying].
    - specialize (restored c n). specialize (next c n). lra.
    - specialize (arrived p m c sent link). specialize (next p m). lra.
    - specialize (strays c due under_way). lra.
  Qed.

  Lemma drained_is_quiet from : drained from -> exists to, quiet r from to.
  Proof.
    intros calm. destruct (classic (exists c n, from < time r c n)) as [(c & n & later) | none].
    - destruct (earliest r (fun c n => from < time r c n) c n later) as (c' & n' & longer & first).
      eauto using quiet_until_next_entry.
    - exists (from + 1). apply quiet_until_next_entry; [exact calm | lra |]. intros c n later. destruct none. eauto.
  Qed.

  Lemma drained_settles t limit : drained t -> t <= limit -> settles_by r limit.
  Proof. intros (to & calm)%drained_is_quiet early. now exists t, to. Qed.

  Lemma settles_later limit later : settles_by r limit -> limit <= later -> settles_by r later.
  Proof. intros (from & to & calm & early) more. exists from, to. split; [exact calm | lra]. Qed.

  Lemma settling_converges limit : settles_by r limit -> converges r.
  Proof. intros (from & to & calm & _). now exists from, to. Qed.

  (* What is busy at the start of a quiet interval must end there, or it would reach into the interval. *)
  Lemma quiet_is_drained from to : quiet r from to -> drained from.
  Proof.
    intros [ordered idle].
    assert (ends : forall ending, (forall t, from < t <= ending -> busy r t) -> ending <= from).
    { intros ending lasting. apply Rnot_lt_le. intros beyond.
      apply (idle (Rmin ending ((from + to) / 2))); [|apply lasting]; apply Rmin_case_strong; lra. }
    split; [lra | ..].
    - intros c n early. apply ends. intros t inside. apply (cell_excited r t c n). lra.
    - intros p m c sent link early. apply ends. intros t inside. apply (signal_under_way r t p m c sent link). lra.
    - intros c due under_way. apply ends. intros t inside. apply (stray_under_way r t c due under_way). lra.
  Qed.

  (* A quiet interval that starts before a busy instant ends by that instant. *)
  Lemma quiet_ends_by from to t : quiet r from to -> busy r t -> from < t -> to <= t.
  Proof. intros [_ idle] active later. apply Rnot_lt_le. intros inside. now apply (idle t). Qed.

  Lemma entry_is_busy c n : busy r (time r c n).
  Proof. apply (cell_excited r _ c n). pose proof (excited_for r c n). linear. Qed.

  Lemma busy_has_a_cell t : busy r t -> inhabited g.
  Proof. now intros [c | p | c]. Qed.
End Quiet.
