(* Liveness. A cell that nothing else triggers times out, so it needs no premise at all. *)
From Mep Require Export Phases.

Theorem liveness {g b} (r : run g b) : triggers_within r (timeout_max b).
Proof.
  intros c t started. destruct (current_entry r c t started) as (n & current).
  exists (S n). split; [lia|].
  pose proof (next_trigger_is_due r c n). pose proof (excited_for r c n). linear.
Qed.
