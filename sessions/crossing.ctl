# A level crossing. The track circuit, the controller's commands and its fault latch are internal; a road
# user sees the train, the lights, the bell and the barrier.

let crossing =
  !train & raised &
  AG(approach -> detected) &
  AG(detected -> AX warn) &
  AG(warn -> lights & bell) &
  AG(warn -> AF lower) &
  AG(lower -> A[lights U closed]) &
  AG(train -> permit) &
  AG(permit -> closed & !halted) &
  AG !(closed & raised) &
  AG(closed -> lights) &
  AG(leave -> AF lift) &
  AG(lift -> AX(raised & !bell)) &
  AG(fault -> halted) &
  AG(halted -> AX halted) &
  AG(halted -> lights) &
  AG EF leave

forget(crossing, {detected, warn, lower, permit, lift, halted})
#> raised &
#> AG(approach -> AX(lights & bell & AF closed)) &
#> AG(train -> closed) &
#> AG(fault -> AG(!train & lights)) &
#> AG !(closed & raised) &
#> AG(closed -> lights) &
#> AG(leave -> AF AX(raised & !bell)) &
#> AG EF leave
