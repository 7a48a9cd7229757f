(* Sends terms. Each message carries, after its tag, the definitions of the
   atoms and terms that are new in it; the other fields refer to terms by
   number. The notation is described in the Go package term. *)
structure TacticdTerms :>
sig
  exception TooLarge
  type goal = Term.term list * Term.term
  val goal : goal -> string
  (* Whether a term is small enough to be sent. One that shares its parts may
     take very long to tell, so only this, and not goal, is fit to interrupt. *)
  val fits : Term.term -> bool
  val send : string -> string list -> unit
  (* Lets both sides drop the terms sent so far. *)
  val forget : unit -> unit
  (* Starts over, for a new connection. *)
  val reset : unit -> unit
end =
struct

exception TooLarge
type goal = Term.term list * Term.term

val maxNodes = 200000
fun fits tm = Term.term_size tm <= maxNodes

val pending : string list ref = ref []
fun define text = pending := text :: !pending

fun counted name = Int.toString (size name) ^ ":" ^ name

fun typeText budget ty rest =
  if (budget := !budget - 1; !budget < 0) then raise TooLarge
  else if Type.is_vartype ty then "'" :: counted (Type.dest_vartype ty) :: rest
  else
    let val {Thy, Tyop, Args} = Type.dest_thy_type ty
    in
      "t" :: counted Thy :: counted Tyop :: Int.toString (length Args) :: ";" ::
      foldr (fn (arg, text) => typeText budget arg text) rest Args
    end

(* Atoms are filed under a hash of their name. Most recur as the very same
   value, which is cheaper to recognise than one with an equal type. *)
val nothing = {latest = [], all = Binarymap.mkDict Term.compare}
val atoms : {latest : (Term.term * string) list,
             all : (Term.term, string) Binarymap.dict} array =
  Array.array (4096, nothing)
val atomCount = ref 0

fun atom budget tm name head =
  let
    fun mix (c, h) = h * 0w31 + Word.fromInt (ord c)
    val slot = Word.toInt (Word.andb (CharVector.foldl mix 0w0 name, 0w4095))
    val {latest, all} = Array.sub (atoms, slot)
    fun note (text, all) =
      (Array.update (atoms, slot,
         {latest = (tm, text) :: List.take (latest, Int.min (length latest, 7)),
          all = all});
       text)
    fun fresh () =
      let val text = Int.toString (!atomCount) ^ ";"
      in
        define (String.concat (head () :: counted name ::
                               typeText budget (Term.type_of tm) []));
        atomCount := !atomCount + 1;
        (text, Binarymap.insert (all, tm, text))
      end
    fun find ((old, text) :: rest) =
        if PolyML.pointerEq (old, tm) then text else find rest
      | find [] =
        note (case Binarymap.peek (all, tm) of
                  SOME text => (text, all)
                | NONE => fresh ())
  in
    find latest
  end

fun termText budget tm rest =
  if (budget := !budget - 1; !budget < 0) then raise TooLarge
  else if Term.is_comb tm then
    let val (f, x) = Term.dest_comb tm
    in "@" :: termText budget f (termText budget x rest) end
  else if Term.is_var tm then
    atom budget tm (#1 (Term.dest_var tm)) (fn () => "v") :: rest
  else if Term.is_const tm then
    let val {Thy, Name, ...} = Term.dest_thy_const tm
    in atom budget tm Name (fn () => "c" ^ counted Thy) :: rest end
  else
    let val (v, body) = Term.dest_abs tm
    in "\\" :: termText budget v (termText budget body rest) end

(* Consecutive goals share most of their assumptions, physically. *)
val window = 256
val recent : (Term.term * string) option array = Array.array (window, NONE)
val termCount = ref 0

fun term tm =
  let
    val oldest = Int.max (0, !termCount - window)
    fun add () =
      let val number = Int.toString (!termCount)
      in
        define (String.concat ("=" :: termText (ref maxNodes) tm []));
        Array.update (recent, !termCount mod window, SOME (tm, number));
        termCount := !termCount + 1;
        number
      end
    fun find i =
      if i < oldest then add ()
      else
        case Array.sub (recent, i mod window) of
            SOME (old, number) =>
            if PolyML.pointerEq (old, tm) then number else find (i - 1)
          | NONE => add ()
  in
    find (!termCount - 1)
  end

fun goal (assumptions, conclusion) =
  String.concatWith " " (map term (conclusion :: assumptions))

fun send tag fields =
  let val definitions = String.concat (rev (!pending))
  in pending := []; TacticdHook.send (tag :: definitions :: fields) end

fun forget () = (define "!"; termCount := 0)

fun reset () =
  (Array.modify (fn _ => nothing) atoms;
   atomCount := 0; termCount := 0; pending := [])

end;
