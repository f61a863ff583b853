# A microwave oven. The cooking mode, the relay and the error flag are internal; a cook sees the buttons,
# the door, the lamp, the heat and the beep.

let oven =
  !cooking & !error &
  AG(start & closed -> AX cooking) &
  AG(start & !closed -> AX error) &
  AG(cooking & !done -> AX cooking) &
  AG(done -> AX !cooking) &
  AG(cooking -> AF done) &
  AG(cooking -> lamp & relay) &
  AG(relay <-> heat) &
  AG(relay -> closed) &
  AG(!closed -> lamp) &
  AG(error -> beep & !relay) &
  AG(error & !reset -> AX error) &
  AG(done -> AX beep) &
  AG EF reset

forget(oven, {cooking, relay, error})
#> AG(start & closed -> AX A[done R (AF done & lamp & heat)]) &
#> AG(done -> !(start & closed)) &
#> AG(start & !closed -> AX A[reset R (beep & !heat)]) &
#> AG(heat -> closed) &
#> AG(!closed -> lamp) &
#> AG(done -> AX beep) &
#> AG EF reset
