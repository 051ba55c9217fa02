(* The five properties together. The steady state's skew and gap hold of all runs alike, so they give separation. *)
From Mep Require Export SteadyState.

Theorem steady_separation g b D :
  diameter_at_most g D -> steady g b D -> timeout_min b > 4 * Rmin (INR D * d b) (restored_max b) -> separation g b.
Proof.
  intros diameter is_steady long_timeout. set (skew := Rmin (INR D * d b) (restored_max b)) in *.
  exists skew, (timeout_min b - skew). split; [lra|]. intros r. split; [now apply steady_skew | now apply steady_gap].
Qed.

Theorem converging_and_steady_is_safe (g : graph) b D :
  inhabited g -> diameter_at_most g D -> steady g b D -> separation g b -> (forall r : run g b, converges r) ->
  safe g b.
Proof.
  intros some diameter is_steady separated converging. split; [exact separated|]. intros r.
  destruct (steady_state r D diameter is_steady some) as (closed & precise & _). auto using liveness.
Qed.
