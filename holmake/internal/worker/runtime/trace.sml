(* Shows how far a proof comes, for mending it. *)
structure TacticdTrace :>
sig
  type visit = {step : int, goal : Tacticd.goal, start : Time.time,
                returned : bool ref}
  (* Notes each goal that the tactic meets, and whether it returns. *)
  val step : int -> Tacticd.tactic -> Tacticd.tactic
  (* If making a tactic raises an exception, it is raised at a goal instead. *)
  val deferring : (unit -> Tacticd.tactic) -> Tacticd.tactic
  (* Closes any goal, as cheat does, in scripts that have no cheat too. *)
  val admit : Tacticd.tactic
  (* The same with an oracle of its own, for the cases that an outline leaves. *)
  val leave : Tacticd.tactic
  (* Fails once the tactic has taken so many milliseconds on all its goals. *)
  val within : int -> Tacticd.tactic -> Tacticd.tactic
  val restart : unit -> unit
  (* Those since the restart, in order. Their times count from the first. *)
  val visits : unit -> visit list
end =
struct

type visit = {step : int, goal : Tacticd.goal, start : Time.time,
              returned : bool ref}

val noted : visit list ref = ref []
val began = ref Time.zeroTime

fun restart () = noted := []
fun visits () = rev (!noted)

fun step index tactic = TacticdTactic.make (fn (at as (goal, _)) =>
  let
    val () = if null (!noted) then began := Time.now () else ()
    val returned = ref false
  in
    noted := {step = index, goal = goal, returned = returned,
              start = Time.- (Time.now (), !began)} :: !noted;
    TacticdTactic.run tactic at before returned := true
  end)

fun deferring make =
  make ()
  handle SML90.Interrupt => raise SML90.Interrupt
       | e => TacticdTactic.make (fn _ => raise e)

(* Adds up the times of each step, and raises an exception when they pass a
   limit, unless that is zero. *)
fun stopwatch limit =
  let
    val totals = ref (Binarymap.mkDict Int.compare)
    fun show time = Time.fmt 1 time ^ " s"
    fun add (step, time) =
      let val total = Time.+ (time, getOpt (Binarymap.peek (!totals, step), Time.zeroTime))
      in
        totals := Binarymap.insert (!totals, step, total);
        if Time.<= (total, limit) then ()
        else raise Fail ("a step took " ^ show total ^
                         ", and the project's tactic_timeout is " ^ show limit)
      end
  in
    if limit = Time.zeroTime then ignore else add
  end

val () = Tacticd.limitSteps := (fn limit => Tacticd.timed := stopwatch limit)

fun within limit tactic =
  let val add = stopwatch (Time.fromMilliseconds (LargeInt.fromInt limit))
  in
    TacticdTactic.make (fn at =>
      let val start = Time.now ()
      in TacticdTactic.run tactic at before add (0, Time.- (Time.now (), start))
      end)
  end

fun byOracle tag =
  TacticdTactic.make (fn (goal, _) => ([], fn _ => Thm.mk_oracle_thm tag goal))

val admit = byOracle "cheat"
val leave = byOracle "tacticd_open"

end;
