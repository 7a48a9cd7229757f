structure TacticdReader :> TACTICD_READER =
struct

type reader = {read : unit -> char option, line : unit -> int,
               eof : unit -> bool}

fun make {file, text, report = _ : string -> unit} =
  let
    val rest = ref text
    val {read, eof} = HolParser.inputToReader {quietOpen = false} file
                                              (fn _ => !rest before rest := "")
    val line = ref 1
    fun counting () =
      case read () of
          newline as SOME #"\n" => (line := !line + 1; newline)
        | other => other
  in
    {read = counting, line = fn () => !line, eof = eof}
  end

fun strict () = false

end;
