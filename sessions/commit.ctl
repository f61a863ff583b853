# Two-phase commit with two participants. Votes and the coordinator's decision are internal; a client sees
# the request, whether each participant is able, and what each does in the end.

let commit =
  AG(request -> AF(go | stop)) &
  AG !(go & stop) &
  AG(go -> AX go) &
  AG(stop -> AX stop) &
  AG(go -> yes1 & yes2) &
  AG(yes1 -> able1) &
  AG(yes2 -> able2) &
  AG(go -> AF commit1 & AF commit2) &
  AG(stop -> AF abort1 & AF abort2) &
  AG(commit1 -> go) &
  AG(commit2 -> go) &
  AG(abort1 -> stop) &
  AG(abort2 -> stop)

forget(commit, {go, stop, yes1, yes2})
#> AG(request -> AF(abort2 | commit1)) &
#> AG(abort2 -> AG !commit1 & AG AF abort1) &
#> AG(commit1 -> AG(able1 & able2 & AF commit2)) &
#> AG(commit2 -> AG(able1 & able2 & AF commit1)) &
#> AG(abort1 -> AF abort2)
