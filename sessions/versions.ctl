# Two versions of a door controller. The second has other inner signals, and a night mode.
let v1 = AG(badge -> AX checking) & AG(checking -> AF open) & AG(open -> AF !open) & AG(fire -> open)
let v2 = AG(badge & !night -> AF released) & AG(released -> AX open) & AG(open -> AF !open) &
  AG(fire -> open) & AG(night & open -> logged)

# What did the first promise about the signals of both that the second does not?
diff(v1, v2)
#> AG(badge -> AX AF open)

# Nothing is lost the other way round.
diff(v2, v1)
#> true

# By day, the old promise still stands, and these rules keep it.
why(v2, AG(badge & !night -> AX AF open))
#> AG(badge & !night -> AF released) & AG(released -> AX open)

# What the second version says about the signals of the first.
keep(v2, atoms(v1))
#> AG(open -> AF !open) & AG(fire -> open)
