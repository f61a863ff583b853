# The six examples of "On Sufficient and Necessary Conditions in Bounded CTL:
# A Forgetting Approach" (Feng, Acar, Schlobach, Wang and Liu, KR 2020).

# Example 1. A car maker decides (d), selects (s), and then builds a sedan (se),
# a sports car (sp) or both.
model K1 {
  init s0
  s0 {d}      -> s1
  s1 {s}      -> s2, s3, s4
  s2 {se}     -> s0
  s3 {sp}     -> s0
  s4 {se, sp} -> s0
}

# Sports cars are discontinued. Without sp, the states s2 and s4 are the same.
forget(K1, {sp})
#> model Result {
#>   init s0
#>   s0 {d}  -> s1
#>   s1 {s}  -> s2, s3
#>   s2 {se} -> s0
#>   s3 {}   -> s0
#> }

# Example 2. That is the paper's K2, and K3 also lacks se.
model K2 { s0 {d} -> s1; s1 {s} -> s2, s3'; s2 {se} -> s0; s3' {} -> s0 }
model K3 { s0 {d} -> s1; s1 {s} -> s2'; s2' {} -> s0 }

# The set given to bisim holds the atoms to ignore.
bisim(K1, K2, {sp})
#> yes
bisim(K2, K3, {se})
#> yes
bisim(K1, K3, {sp, se})
#> yes

# With nothing ignored, a formula tells K1 from K2.
bisim(K1, K2)
#> no
#> they differ at depth 2; only the first satisfies
#> EX EX sp

# Example 3. K1 and K2 agree on every formula that does not depend on sp.
let phi1 = d & EF se & AG(se -> AX d)
let phi2 = d & AX se
K1 |= phi1
#> yes
K2 |= phi1
#> yes
K1 |= phi2
#> no
#> path: s0 -> s1, and s1 satisfies !se
K2 |= phi2
#> no
#> path: s0 -> s1, and s1 satisfies !se

# Example 4. The computation tree of K2, and what can be seen of it through d alone.
tree(K2, 3)
#> s0 {d}
#> `-- s1 {s}
#>     |-- s2 {se}
#>     |   `-- s0 {d}
#>     `-- s3' {}
#>         `-- s0 {d}
partition(K2, {d})
#> B_0: {s0} {s1, s2, s3'}
#> B_1: {s0} {s1} {s2, s3'}

# One step tells s1 from s2, and no two states need more.
dis(K2@s1, K2@s2, {d})
#> 1
ch(K2, {d})
#> 1

# So the trees of depth 1 describe the states...
char(K2@s0, {d}, 1)
#> AX !d & d
char(K2@s1, {d}, 1)
#> AX !d & !d
char(K2@s2, {d}, 1)
#> AX d & !d

# ...and the characterizing formula says which follows which.
char(K2, {d})
#> F_s0_1 & AG(F_s0_1 -> AX F_s1_1) & AG(F_s1_1 -> AX F_s2_1) & AG(F_s2_1 -> AX F_s0_1) where {
#>   F_s0_1 = AX !d & d
#>   F_s1_1 = AX !d & !d
#>   F_s2_1 = AX d & !d
#> }

# Its models are the structures that look like K2 through d (Theorem 2).
K3 |= char(K2, {d})
#> yes

# Example 5. The paper's weakest sufficient condition of psi on {s, d} under K2.
let psi = EX(s & (EX se | EX !d))
is_wsc(EX(s & EX !d), psi, {s, d}, K2)
#> yes

# Any formula that K2 satisfies would do as well, and Theorem 9 gives the plainest.
wsc(psi, {s, d}, K2)
#> true

# It says more to ask at every state: what on {d} guarantees that a sedan can come next?
simplify(wsc(EX se, {d}, K2@*), K2@*)
#> AX AX d

# Example 6. Forgetting sp from a specification.
let alpha = EF(se & sp)
K1 |= alpha
#> yes
#> path: s0 -> s1 -> s4, and s4 satisfies se & sp
forget(alpha, {sp})
#> EF se

# The same works on the formula that describes the whole of K1.
forget(char(K1), {sp}) == char(K2)
#> yes
