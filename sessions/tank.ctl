# From a failing property to a design that has it. The pump is ours to steer, and the rain is not.
let M = read("tank.smv")
specs(M)
#> no   AG !flood
#> no   AG (level = 0 -> pump = off)
#> yes  AG EF pump = off

# The tank floods if it rains and the pump stays off.
specs(M, 1)
#> no
#> path: s0 -> s1 -> s6 -> s14 -> s16, and s16 satisfies flood
#>   s0: rain = FALSE, level = 1, pump = off
#>   s1: rain = TRUE
#>   s6: level = 2
#>   s14: level = 3
#>   s16: rain = FALSE, level = 4

# These rules about the pump make all three specifications hold.
let rules = repair(M, spec(M), {pump})
rules
#> AG(level = 0 -> pump = off) & AG(level = 3 & rain -> pump = on)
let Design = restrict(M, rules)
specs(Design)
#> yes  AG !flood
#> yes  AG (level = 0 -> pump = off)
#> yes  AG EF pump = off

# The weather is as free as it was, and this is what the design now promises.
keep(Design, {rain}) == keep(M, {rain})
#> yes
diff(Design, M, {level, pump})
#> AG(level != 4) & AG(level = 0 -> pump = off)

# The file with the rules added, for NuSMV.
:export design.smv Design
assert read("design.smv") == Design
