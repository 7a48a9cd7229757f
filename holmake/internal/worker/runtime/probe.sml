(* Finds out what this HOL4 is like by compiling against it. *)
structure TacticdProbe :>
sig
  val passesContexts : unit -> bool
  (* Declares the first of some adapters that compiles. If none does, the last
     one's errors are reported. *)
  val choose : string list -> unit
end =
struct

fun compiled source =
  let val stream = TextIO.openString source
  in
    SOME (PolyML.compiler (fn () => TextIO.input1 stream,
                           [PolyML.Compiler.CPOutStream ignore,
                            PolyML.Compiler.CPPrintDepth (fn () => 0)]))
  end
  handle Fail _ => NONE

(* The first theories are built before Abbrev, and run no tactic. *)
fun passesContexts () =
  isSome (compiled "fn (t : Abbrev.tactic, g, c : Context.t) => t g c;")

fun choose (adapter :: (others as _ :: _)) =
    (case compiled adapter of
         SOME declare => declare ()
       | NONE => choose others)
  | choose last = app TacticdHook.compile last

end;
