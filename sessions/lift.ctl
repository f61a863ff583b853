# A lift for two floors. Its controller latches each call and decides on a direction; a passenger sees
# only the buttons, the cabin and the doors.

let lift =
  at1 & !open & !call1 & !call2 &
  AG !(at1 & at2) &
  AG(press1 -> AX call1) &
  AG(press2 -> AX call2) &
  AG(call1 -> AF serve1) &
  AG(call2 -> AF serve2) &
  AG(serve1 -> at1 & open) &
  AG(serve2 -> at2 & open) &
  AG(up -> motor & !at2) &
  AG(down -> motor & !at1) &
  AG(at1 & AX !at1 -> up) &
  AG(at2 & AX !at2 -> down) &
  AG(motor -> locked) &
  AG(locked -> !open) &
  AG(overload -> !motor) &
  AG(open -> at1 | at2) &
  AG(open -> AF !open)

forget(lift, {call1, call2, serve1, serve2, up, down, motor, locked})
#> at1 & !open &
#> AG(press1 -> AX AF(at1 & open)) &
#> AG(press2 -> AX AF(at2 & open)) &
#> AG !(at1 & at2) &
#> AG(at1 & AX !at1 -> !open & !overload) &
#> AG(at2 & AX !at2 -> !open & !overload) &
#> AG(open -> at1 | at2) &
#> AG(open -> AF !open)
