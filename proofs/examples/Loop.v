(* Turns a trace with a loop into a run of the model. The trace is listed as in docs/traces.md, with whole times, no
   drift and dmin = 0. It must repeat from time 0, with each initial entry one period before the cell's last trigger.

   The trace leaves out delays, so they are guessed here. Nothing rests on the guesses: [legal] checks every rule on one
   lap, and the rules do not change when all times move by a period. *)
From Coq Require Import Bool ZArith.
From Mep Require Export Quiet.

Inductive listed_cause (g : graph) := Initial | TimedOut | Pioneer (p : g).
Arguments Initial {g}.
Arguments TimedOut {g}.
Arguments Pioneer {g}.

Record trace (g : graph) := {
  same_cell : forall p c : g, {p = c} + {p <> c};
  neighbours : g -> list g;
  neighbours_are_linked : forall p c, linked p c <-> In c (neighbours p);
  longest_delay : Z;
  tau0 : Z;
  tau1 : Z;
  period : Z;
  entries : list (g * Z * listed_cause g);
}.

Section Loop.
  Context {g : graph} (listing : trace g).
  Let delay := longest_delay g listing.
  Let excited := tau0 g listing.
  Let timeout := tau1 g listing.
  Let lap_length := period g listing.

  (** * One lap *)

  Definition entries_of c : list (nat * (Z * listed_cause g)) :=
    flat_map (fun '(place, (who, when, why)) => if same_cell g listing who c then [(place, (when, why))] else [])
      (combine (seq 0 (length (entries g listing))) (entries g listing)).
  Definition entry c i := nth i (entries_of c) (0%nat, (0%Z, Initial)).

  Definition per_lap c := pred (length (entries_of c)).
  Definition lap_rank c i := fst (entry c i).
  Definition lap_time c i := fst (snd (entry c i)).
  Definition last_entry_by c t := pred (length (filter (fun '(_, (when, _)) => (when <=? t)%Z) (entries_of c))).
  Definition lap_pioneer c i := match snd (snd (entry c i)) with Pioneer p => Some p | _ => None end.

  (* A signal meets the last phase that it can reach: at its start if it can, and otherwise as late as it can. *)
  Definition met p i c := last_entry_by c (lap_time p i + delay).
  Definition lap_arrival p i c :=
    let excited_since := lap_time c (met p i c) in
    if (lap_time p i <=? excited_since)%Z then excited_since
    else Z.min (lap_time p i + delay) (excited_since + excited).

  Definition in_order (low middle high : Z) := (low <=? middle)%Z && (middle <=? high)%Z.

  Definition legal_cause c i :=
    match lap_pioneer c (S i) with
    | None => (lap_time c (S i) =? lap_time c i + timeout)%Z
    | Some p =>
        let m := last_entry_by p (lap_time c (S i)) in
        (if in_dec (same_cell g listing) c (neighbours g listing p) then true else false) &&
        (0 <? m)%nat && (m <=? per_lap p)%nat &&
        (lap_arrival p m c =? lap_time c (S i))%Z && (lap_rank p m <? lap_rank c (S i))%nat
    end.

  Definition legal_signal p i c :=
    in_order (lap_time p i) (lap_arrival p i c) (lap_time p i + delay) &&
    in_order (lap_time c (met p i c)) (lap_arrival p i c) (lap_time c (met p i c) + excited) &&
    (met p i c <=? per_lap c)%nat.

  Definition legal_trigger c i :=
    in_order (lap_time c i + excited) (lap_time c (S i)) (lap_time c i + timeout) &&
    legal_cause c i && forallb (legal_signal c (S i)) (neighbours g listing c).

  Definition legal c :=
    (0 <? per_lap c)%nat && in_order (lap_time c 0) 0 (lap_time c 1) &&
    (lap_time c (per_lap c) =? lap_time c 0 + lap_length)%Z && forallb (legal_trigger c) (seq 0 (per_lap c)).

  (** * All laps *)

  Variable b : bounds.
  Definition has_bounds :=
    dmin b = 0 /\ d b = IZR delay /\ excited_min b = IZR excited /\ excited_max b = IZR excited /\
    timeout_min b = IZR timeout /\ timeout_max b = IZR timeout.
  Hypothesis same_bounds : has_bounds.
  Hypothesis all_legal : forall c, legal c = true.

  Definition in_lap (lap : nat) (t : Z) := IZR t + INR lap * IZR lap_length.

  (* Trigger [S n] of a cell is trigger [place_of c n] of lap [lap_of c n]. *)
  Definition lap_of c n := (n / per_lap c)%nat.
  Definition place_of c n := S (n mod per_lap c).

  Definition loop_time c n := in_lap (lap_of c n) (lap_time c (n mod per_lap c)).
  Definition loop_rank c n := lap_rank c (place_of c (pred n)).
  Definition loop_arrival p m c := in_lap (lap_of p (pred m)) (lap_arrival p (place_of p (pred m)) c).
  Definition loop_cause c n : reason g :=
    let i := place_of c (pred n) in
    match lap_pioneer c i with
    | Some p => Signal p (lap_of c (pred n) * per_lap p + last_entry_by p (lap_time c i))
    | None => Timeout
    end.

  (* Splits the Boolean checks, and restates each comparison over the reals. *)
  Ltac read_checks :=
    unfold in_order in *;
    repeat match goal with
      | check : _ && _ = true |- _ => apply andb_prop in check as [? ?]
      | check : (_ <? _)%nat = true |- _ => apply Nat.ltb_lt in check
      | check : (_ <=? _)%nat = true |- _ => apply Nat.leb_le in check
      | check : (_ <=? _)%Z = true |- _ => apply Z.leb_le, IZR_le in check
      | check : (_ =? _)%Z = true |- _ => apply Z.eqb_eq, (f_equal IZR) in check
      end;
    rewrite ?plus_IZR in *.
  Ltac compare_times := read_checks; unfold has_bounds, in_lap in *; linear.

  Lemma triggers_in_each_lap c : (0 < per_lap c)%nat.
  Proof. pose proof (all_legal c) as checks. unfold legal in checks. now read_checks. Qed.

  Lemma split_index c lap i :
    (i < per_lap c)%nat -> lap_of c (lap * per_lap c + i) = lap /\ ((lap * per_lap c + i) mod per_lap c = i)%nat.
  Proof.
    intros inside. split; symmetry; [apply Nat.div_unique with i | apply Nat.mod_unique with lap]; lia.
  Qed.

  Lemma loop_time_in_lap c lap i :
    (i <= per_lap c)%nat -> loop_time c (lap * per_lap c + i) = in_lap lap (lap_time c i).
  Proof.
    unfold loop_time. intros [inside | ->]%Nat.lt_eq_cases.
    - now destruct (split_index c lap i inside) as [-> ->].
    - replace (lap * per_lap c + per_lap c)%nat with (S lap * per_lap c + 0)%nat by lia.
      destruct (split_index c (S lap) 0 (triggers_in_each_lap c)) as [-> ->].
      pose proof (all_legal c) as checks. unfold legal, in_lap in *. rewrite S_INR. compare_times.
  Qed.

  Lemma loop_trigger c n :
    loop_time c (S n) = in_lap (lap_of c n) (lap_time c (place_of c n)) /\ legal_trigger c (n mod per_lap c) = true.
  Proof.
    pose proof (triggers_in_each_lap c). pose proof (Nat.mod_upper_bound n (per_lap c) ltac:(lia)). split.
    - rewrite <- loop_time_in_lap by easy. f_equal. pose proof (Nat.div_mod_eq n (per_lap c)).
      unfold lap_of, place_of. lia.
    - pose proof (all_legal c) as [_ checks]%andb_prop. rewrite forallb_forall in checks. apply checks, in_seq. lia.
  Qed.

  Lemma loop_signal p m c : is_trigger m -> linked p c ->
    loop_time p m + dmin b <= loop_arrival p m c <= loop_time p m + d b /\
    exists n, loop_time c n <= loop_arrival p m c <= loop_time c n + excited_min b.
  Proof.
    intros sent link%(neighbours_are_linked g listing). destruct m as [|m]; [lia|].
    destruct (loop_trigger p m) as [-> [_ checks]%andb_prop]. rewrite forallb_forall in checks.
    specialize (checks c link). unfold legal_signal, loop_arrival, place_of in *. cbn [pred]. read_checks.
    split; [compare_times|]. exists (lap_of p m * per_lap c + met p (S (m mod per_lap p)) c)%nat.
    rewrite loop_time_in_lap by assumption. compare_times.
  Qed.

  Lemma loop_causes c n :
    match loop_cause c (S n) with
    | Timeout => loop_time c n + timeout_min b <= loop_time c (S n)
    | Signal p m =>
        (is_trigger m /\ linked p c /\ loop_arrival p m c = loop_time c (S n)) /\
        (loop_rank p m < loop_rank c (S n))%nat
    | Stray => False
    end.
  Proof.
    destruct (loop_trigger c n) as [-> [[_ checks]%andb_prop _]%andb_prop].
    unfold legal_cause, loop_cause, loop_time, loop_rank, loop_arrival, place_of in *. cbn [pred].
    destruct (lap_pioneer c _) as [p|]; [|compare_times].
    destruct in_dec as [link%neighbours_are_linked|]; [|discriminate].
    destruct (last_entry_by p _) as [|m]; [discriminate|]. read_checks.
    rewrite Nat.add_succ_r. cbn [pred]. destruct (split_index p (lap_of c n) m) as [-> ->]; [assumption|].
    repeat split; [lia | exact link | compare_times | assumption].
  Qed.

  Definition loop : run g b.
  Proof.
    refine {| time := loop_time; restore c n := loop_time c n + excited_min b; cause := loop_cause;
              arrival := loop_arrival; stray _ _ := False; rank := loop_rank |}.
    - intros c. pose proof (triggers_in_each_lap c). pose proof (all_legal c) as checks. unfold legal in checks.
      rewrite (loop_time_in_lap c 0 0 ltac:(lia) : loop_time c 0 = _).
      rewrite (loop_time_in_lap c 0 1 ltac:(lia) : loop_time c 1 = _).
      unfold in_lap. simpl INR. compare_times.
    - easy.
    - intros p m c sent link. now apply loop_signal.
    - intros c n. linear.
    - intros c n. destruct (loop_trigger c n) as [-> checks]. unfold legal_trigger, loop_time, place_of in *.
      split; [|eapply Rle_trans, Rmax_r]; compare_times.
    - intros p m c sent link. right. now apply loop_signal.
    - easy.
    - intros c n. pose proof (loop_causes c n) as caused. destruct loop_cause; [linear | apply caused | exact caused].
    - intros c [|n] p m real why _; [lia|]. pose proof (loop_causes c n) as caused. rewrite why in caused. apply caused.
  Defined.

  Lemma loop_is_busy c i lap t :
    (i <= per_lap c)%nat -> in_lap lap (lap_time c i) <= t <= in_lap lap (lap_time c i) + excited_min b -> busy loop t.
  Proof.
    intros listed during. apply (cell_excited loop t c (lap * per_lap c + i)).
    cbn [time restore loop]. now rewrite loop_time_in_lap.
  Qed.
End Loop.
