structure TacticdReader :> TACTICD_READER =
struct

type reader = {read : unit -> char option, line : unit -> int,
               eof : unit -> bool}

fun make {file, text, report} =
  let
    val rest = ref text
    val {read, fileline, eof} =
      HOLSource.inputToReader {quietOpen = false, print = report} file
                              (fn _ => !rest before rest := "")
  in
    {read = read, line = fn () => #line (fileline ()) + 1, eof = eof}
  end

fun strict () = !QUse.failOnError

end;
