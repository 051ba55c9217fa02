(* The model of docs/model.md: its rules, its symbols and its properties, in that order. The theorems mean what this
   file says, so it is the one to read with care.

   A run is a record of everything that the adversary chose, with proof that the choices keep the rules. The rules see
   a clock only through the lengths of the phases that it measures, so they cover any drift, and timers that count
   ticks. Nothing here says that time advances, that waves die or that chains of pioneers end: those are lemmas. *)
From Coq Require Export Reals List.
Export ListNotations.
Open Scope R_scope.

(** * Rules *)

(* A finite undirected graph. It is connected wherever a theorem asks for a bound on its diameter. *)
Record graph := {
  cell :> Type;
  linked : cell -> cell -> Prop;
  linked_both_ways : forall p c, linked p c -> linked c p;
  not_linked_to_itself : forall c, ~ linked c c;
  finitely_many_cells : exists cells, forall c : cell, In c cells;
}.
Arguments linked {_}.

Record bounds := {
  dmin : R;
  d : R;
  excited_min : R;   (* E⁻ *)
  excited_max : R;   (* E⁺ *)
  restored_min : R;  (* W⁻ *)
  restored_max : R;  (* W⁺ *)
  delays_ordered : 0 <= dmin <= d;
  excited_ordered : 0 < excited_min <= excited_max;
  restored_ordered : 0 < restored_min <= restored_max;
}.

Definition timeout_min b := excited_min b + restored_min b.  (* τ1 *)
Definition timeout_max b := excited_max b + restored_max b.  (* τ2/(1−ρ) *)

(* A cell's entries are numbered. Entry 0 is the initial one, which stands for the timer's value at time 0 and sends
   nothing. All others are triggers. *)
Notation is_trigger n := (0 < n)%nat (only parsing).

Inductive reason (g : graph) :=
  | Timeout
  | Signal (pioneer : g) (entry : nat)
  | Stray.
Arguments Timeout {g}.
Arguments Signal {g}.
Arguments Stray {g}.

Record run (g : graph) (b : bounds) := {
  time : g -> nat -> R;          (* when the cell's timer was zero *)
  restore : g -> nat -> R;       (* when it then reaches τ0 *)
  cause : g -> nat -> reason g;  (* why the cell triggered *)
  arrival : g -> nat -> g -> R;  (* when the trigger's signal reaches a neighbour *)
  stray : g -> R -> Prop;        (* whether a stray signal reaches the cell at this time *)
  rank : g -> nat -> nat;        (* the trigger's place among those of its instant *)

  (* The start: any timer values, and any strays, which come over a link by time d. *)
  starts_at_zero : forall c, time c 0 <= 0 <= time c 1;
  strays_arrive : forall c t, stray c t -> 0 <= t <= d b /\ exists p, linked p c;

  (* Rule 1: a trigger signals all neighbours. *)
  signals_arrive : forall p m c, is_trigger m -> linked p c -> time p m + dmin b <= arrival p m c <= time p m + d b;

  (* Rule 2: the cell is restored, and times out unless it triggers sooner. A timer beyond τ2 times out at time 0. *)
  excited_phase : forall c n, time c n + excited_min b <= restore c n <= time c n + excited_max b;
  restored_phase : forall c n, restore c n <= time c (S n) <= Rmax 0 (restore c n + restored_max b);

  (* Rule 3: a signal is accepted, or else finds its receiver excited. At either end of that phase it may do either. *)
  signals_are_heard : forall p m c, is_trigger m -> linked p c ->
    (exists n, is_trigger n /\ cause c n = Signal p m) \/ (exists n, time c n <= arrival p m c <= restore c n);
  strays_are_heard : forall c t, stray c t ->
    (exists n, is_trigger n /\ cause c n = Stray /\ time c n = t) \/ (exists n, time c n <= t <= restore c n);

  (* Nothing else triggers a cell. *)
  triggers_have_causes : forall c n,
    match cause c (S n) with
    | Timeout => restore c n + restored_min b <= time c (S n)
    | Signal p m => is_trigger m /\ linked p c /\ arrival p m c = time c (S n)
    | Stray => stray c (time c (S n))
    end;

  (* Ties: within one instant, each cause precedes its effect. *)
  causes_come_first : forall c n p m,
    is_trigger n -> cause c n = Signal p m -> time p m = time c n -> (rank p m < rank c n)%nat;
}.
Arguments time {g b}.
Arguments restore {g b}.
Arguments cause {g b}.
Arguments arrival {g b}.
Arguments stray {g b}.
Arguments rank {g b}.

(** * Symbols: upper bounds on D, K and L *)

Inductive within {g : graph} : nat -> g -> g -> Prop :=
  | within_itself : forall links c, within links c c
  | within_step : forall links from p c, within links from p -> linked p c -> within (S links) from c.

(* A walk from [c] through the cells of [rest]. It has [length rest] links. *)
Fixpoint walk {g : graph} (c : g) (rest : list g) : Prop :=
  match rest with
  | [] => True
  | next :: further => linked c next /\ walk next further
  end.

Definition diameter_at_most (g : graph) (D : nat) := forall from to : g, within D from to.

Definition paths_at_most (g : graph) (L : nat) :=
  forall (c : g) rest, walk c rest -> NoDup (c :: rest) -> (length rest <= L)%nat.

(* There and back over one link is a cycle of two, so K is 2 for a tree. *)
Definition cycles_at_most (g : graph) (K : nat) :=
  forall (c : g) rest, walk c (rest ++ [c]) -> NoDup (c :: rest) -> (length (c :: rest) <= K)%nat.

Definition lone (g : graph) := forall p c : g, p = c.

(** * Properties *)

Section Properties.
  Context {g : graph} {b : bounds} (r : run g b).

  Inductive busy (t : R) : Prop :=
    | cell_excited : forall c n, time r c n <= t <= restore r c n -> busy t
    | signal_under_way : forall p m c, is_trigger m -> linked p c -> time r p m <= t <= arrival r p m c -> busy t
    | stray_under_way : forall c due, stray r c due -> t <= due -> busy t.

  Definition quiet (from to : R) := 0 <= from < to /\ forall t, from < t < to -> ~ busy t.

  (* A round lasts from the end of one quiet interval to the start of the next. *)
  Record round := {
    start : R;
    finish : R;
    start_before_finish : start <= finish;
    quiet_before : exists from, quiet from start;
    busy_throughout : forall t, start <= t <= finish -> busy t;
    quiet_after : exists to, quiet finish to;
  }.

  Definition in_round (this : round) c n := is_trigger n /\ start this <= time r c n <= finish this.
  Definition consecutive (this next : round) := quiet (finish this) (start next).

  (* The cells that lead from a trigger back to a timeout, all within the round. *)
  Inductive pioneers (this : round) (c : g) (n : nat) : list g -> Prop :=
    | timed_out : in_round this c n -> cause r c n = Timeout -> pioneers this c n []
    | accepted : forall p m rest,
        in_round this c n -> cause r c n = Signal p m -> pioneers this p m rest -> pioneers this c n (p :: rest).

  Definition one_shot (this : round) :=
    (forall c, exists! n, in_round this c n) /\
    (forall c n, in_round this c n -> exists chain, pioneers this c n chain).

  Definition converges := exists from to, quiet from to.
  Definition settles_by (limit : R) := exists from to, quiet from to /\ from <= limit.

  Definition closure :=
    (forall from to, quiet from to -> exists next : round, quiet from (start next)) /\
    (forall this : round, one_shot this).

  Definition skew_at_most (limit : R) :=
    forall this c n c' n', in_round this c n -> in_round this c' n' -> time r c' n' - time r c n <= limit.

  Definition gap_at_least (limit : R) :=
    forall this next c n c' n',
      consecutive this next -> in_round this c n -> in_round next c' n' -> limit <= time r c' n' - time r c n.

  (* This holds of every trigger of the round just if it holds of the first. *)
  Definition period_at_most (limit : R) :=
    forall this next c n, consecutive this next -> in_round this c n ->
      exists c' n', in_round next c' n' /\ time r c' n' - time r c n <= limit.

  (* Every bound on the diameter is asked for, so the least is too. *)
  Definition precision := forall D, diameter_at_most g D -> skew_at_most (INR D * d b).

  (* This asks it of each cell, and from any time on, not just from a trigger. *)
  Definition triggers_within (limit : R) :=
    forall c t, 0 <= t -> exists n, is_trigger n /\ t < time r c n <= t + limit.
End Properties.
Arguments start {g b r}.
Arguments finish {g b r}.
Arguments in_round {g b r}.
Arguments consecutive {g b r}.
Arguments pioneers {g b r}.
Arguments one_shot {g b r}.

(* The gap of any run is held against the widest round of any other. *)
Definition separation (g : graph) (b : bounds) :=
  exists skew gap, gap > 3 * skew /\ forall r : run g b, skew_at_most r skew /\ gap_at_least r gap.

Definition safe (g : graph) (b : bounds) :=
  separation g b /\ forall r : run g b, converges r /\ closure r /\ precision r /\ triggers_within r (timeout_max b).
