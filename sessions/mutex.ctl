# Load a model, forget one process from it and from its specification, and compare.

let M = read("mutex.smv")
size(M)
#> 24
atoms(M)
#> {left.running, "left.state = critical", "left.state = idle", "left.state = waiting", locked, right.running, "right.state = critical", "right.state = idle", "right.state = waiting"}

# The file's specifications, under its fairness constraints. The left process can starve.
specs(M)
#> yes  AG !(left.state = critical & right.state = critical)
#> yes  AG (left.state = critical -> AF left.state = idle)
#> no   AG (left.state = waiting -> AF left.state = critical)
M |= fair(spec(M, 3), M)
#> no
#> lasso: s0 -> s3 -> s6 -> s5 -> s8 -> s18 -> s21 -> s6' -> s5, and round again from s5
#>   s0: locked = FALSE, left.state = idle, right.state = idle
#>   s3: left.state = waiting  (left ran)
#>   s6: no change  (right ran)
#>   s5: no change  (main ran)
#>   s8: right.state = waiting  (right ran)
#>   s18: locked = TRUE, right.state = critical  (right ran)
#>   s21: no change  (left ran)
#>   s6': locked = FALSE, right.state = idle  (right ran)
#>   back to s5  (main ran)

# The name of a variable stands for all its atoms. This is the system as the left process sees it.
let View = keep(M, {left.state, locked})
View
#> model View {
#>   init s0
#>   atoms {locked, "left.state = idle", "left.state = waiting", "left.state = critical"}
#>   s0  {"left.state = idle"}             -> s0, s3, s4
#>   s3  {"left.state = waiting"}          -> s3, s7, s8
#>   s4  {"left.state = idle"}             -> s4, s8, s12
#>   s7  {locked, "left.state = critical"} -> s0, s7, s15
#>   s8  {"left.state = waiting"}          -> s8, s15, s18
#>   s12 {locked, "left.state = idle"}     -> s0, s12, s18
#>   s15 {locked, "left.state = critical"} -> s4, s15
#>   s18 {locked, "left.state = waiting"}  -> s3, s18
#> }

# A specification that speaks of the right process, and what is left of it without that process.
let guarded = spec(M, 1) & AG(locked -> left.state = critical | right.state = critical) &
  AG(right.state = critical -> locked & EX !locked)
M |= guarded
#> yes
forget(guarded, {right.state})
#> AG(locked -> left.state = critical | EX !locked)
View |= _
#> yes
