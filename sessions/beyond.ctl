# Results that CTL cannot express, and how to go on working with them.

# A hidden clock q ticks at every second step, and p holds at each tick.
let clocked = q & AG(q -> p & AX !q) & AG(!q -> AX q)
let even = forget(clocked, {q})
even
#> nu Z. p & AX AX Z

# CTL can only come close, from either side.
AG p |= even
#> yes
even |= p & AG(p | AX p)
#> yes
even == p & AG(p -> AX AX p)
#> no
#> # this satisfies the left side only
#> model Counter {
#>   init s0
#>   s0 {p} -> s1
#>   s1 {p} -> s2
#>   s2 {p} -> s3
#>   s3 {}  -> s2
#> }

# The result is a formula like any other. It can be checked...
model Blinker { on {p} -> off; off {} -> on }
Blinker |= even
#> yes
Blinker@off |= even
#> no
#> path: off, and off satisfies mu Z. p -> EX EX Z

# ...negated, nested and decided...
sat(!even & AG(p | AX p) & p)
#> yes
#> model Witness {
#>   init s0
#>   s0 {p} -> s1
#>   s1 {p} -> s2
#>   s2 {}  -> s0
#> }
simplify(even & AX even)
#> AG p

# ...and forgotten from again.
forget(even & AG(p -> AX r), {p})
#> nu Z. AX r & AX AX Z

# Fixpoints may alternate. On some path, p holds again and again:
let often = nu X. mu Y. EX(p & X | Y)
often |= EG EF p
#> yes
EG EF p |= often
#> no
#> model Counter {
#>   init s0
#>   s0 {}  -> s0, s1
#>   s1 {p} -> s2
#>   s2 {}  -> s2
#> }

# The paper's Algorithm 1 stays within CTL by bounding the size of models, so it is stronger.
forget_bounded(clocked, {q}, 2) |= even
#> yes
refute even |= forget_bounded(clocked, {q}, 2)
