# Variables, *files* and a_b [x] > y.
var gear : {low, high}
forget(AG(gear = low -> h) & AG(h -> AF quiet), {h})
#> AG(gear = low -> AF quiet)
sat(gear != low & EX gear = low)
#> yes
#> model Witness {
#>   init s0
#>   atoms {"gear = low", "gear = high"}
#>   s0 {"gear = high"} -> s1
#>   s1 {"gear = low"}  -> s1
#> }
let M = read("tank.smv")
M
#> model M {
#>   init s0
#>   atoms {"level = 0", "level = 1", "level = 2", "level = 3", "valve = shut", "valve = open", alarm, full, "level < 2"}
#>   s0 {"level = 0", "valve = shut", "level < 2"} -> s0, s1
#>   s1 {"level = 0", "valve = open", "level < 2"} -> s2, s3
#>   s2 {"level = 1", "valve = shut", "level < 2"} -> s0, s1
#>   s3 {"level = 1", "valve = open", "level < 2"} -> s4, s5
#>   s4 {"level = 2", "valve = shut", alarm} -> s2, s3
#>   s5 {"level = 2", "valve = open", alarm} -> s6, s7
#>   s6 {"level = 3", "valve = shut", alarm, full} -> s4, s5
#>   s7 {"level = 3", "valve = open", alarm, full} -> s6, s7
#> }
atoms(M)
#> {alarm, full, "level < 2", "level = 0", "level = 1", "level = 2", "level = 3", "valve = open", "valve = shut"}
specs(M)
#> yes  AG (full -> alarm)
#> yes  AG (level < 2 -> EF full)
#> no   level < 3
#> yes  G F valve = open
specs(M, 3)
#> no
#> path: s0 -> s1 -> s3 -> s5 -> s6, and s6 satisfies !"level < 3"
#>   s0: level = 0, valve = shut, alarm = FALSE
#>   s1: valve = open
#>   s3: level = 1
#>   s5: level = 2, alarm = TRUE
#>   s6: level = 3, valve = shut
spec(M, *)
#> AG(full -> alarm) & AG("level < 2" -> EF full) & AG "level < 3" & AG AF(valve = open)
forget(spec(M), {alarm})
#> AG("level < 2" -> EF full)
keep(M, {valve})
#> model Result {
#>   init s0
#>   s0 {"valve = shut"} -> s0, s1
#>   s1 {"valve = open"} -> s0, s1
#> }
minimize(M)
#> model Result {
#>   init s0
#>   atoms {"level = 0", "level = 1", "level = 2", "level = 3", "valve = shut", "valve = open", alarm, full, "level < 2"}
#>   s0 {"level = 0", "valve = shut", "level < 2"} -> s0, s1
#>   s1 {"level = 0", "valve = open", "level < 2"} -> s2, s3
#>   s2 {"level = 1", "valve = shut", "level < 2"} -> s0, s1
#>   s3 {"level = 1", "valve = open", "level < 2"} -> s4, s5
#>   s4 {"level = 2", "valve = shut", alarm} -> s2, s3
#>   s5 {"level = 2", "valve = open", alarm} -> s6, s7
#>   s6 {"level = 3", "valve = shut", alarm, full} -> s4, s5
#>   s7 {"level = 3", "valve = open", alarm, full} -> s6, s7
#> }
M |= AG "level < 3"
#> no
#> path: s0 -> s1 -> s3 -> s5 -> s6, and s6 satisfies !"level < 3"
#>   s0: level = 0, valve = shut, alarm = FALSE
#>   s1: valve = open
#>   s3: level = 1
#>   s5: level = 2, alarm = TRUE
#>   s6: level = 3, valve = shut
wsc(AX alarm, {level, valve}, M@*, 0)
#> "level = 3" | !"level = 0" & "valve = open"
ltl(F G p)
#> mu Z. AG(p | AX Z)
ltl(G(p -> F q)) & X & (F -> G)
#> AG(p -> AF q) & X & (F -> G)
let even = forget(q & AG(q -> p & AX !q) & AG(!q -> AX q), {q})
consequences(even)
#> AX AX(AX AX(p & AX AX p) & p) & p & AG A[p U AX p]
definable(even)
#> no
#> # Stack layers 3, 4, ... on this tower as layer 2 is stacked on layer 1.
#> # For all large n, each CTL formula has the same value at u.n.
#> # But this formula holds there for n = 2, 4, 6, ... and fails for n = 1, 3, 5, ...
#> model Tower {
#>   init u.2
#>   b0  {}  -> b1
#>   b1  {p} -> b0
#>   u.1 {p} -> b1
#>   u.2 {p} -> u.1
#> }
steps(AG(a -> AF h) & AG(h -> b) & AG(h -> AF !h), {h})
#>    forget(AG(a -> AF h) & AG(h -> b) & AG(h -> AF !h), {h})
#>      by projection of an automaton, reduced to 3 states
#> == Z where {
#>        nu Z = !a & AX Z | (!a | b) & AX Y | AX Z2
#>        nu Y = A[(!a & AX Z | !a | b | AX Z2) U (!a & AX Z | AX Z2)]
#>        nu Z2 = AF(b & AX Y)
#>      }
#>      by simplification, with equivalence proved
#> == AG(a -> AF b) & AG AF(a -> AX AF b)
let one = AG(a -> AX h)
let two = AG(h -> AF b)
why(one & two & AG c, AG(a -> AF b))
#> AG(a -> AX h) &   # one
#> AG(h -> AF b)     # two
diff(one & two, AG(a -> EF b))
#> AG(a -> AX AF b)
causes(AF b, {a}, one & two)
#> AF a
model K { s0 {d} -> s1; s1 {s, gear = low} -> s0, s2; s2 {"a, b", gear = high} -> s2 }
char(K, {d, s})
#> F_s0_0 &
#> AG(F_s0_0 -> AX F_s1_0) &
#> AG(F_s1_0 -> EX F_s0_0 & EX F_s2_0 & AX(F_s0_0 | F_s2_0)) &
#> AG(F_s2_0 -> AX F_s2_0) where {
#>   F_s0_0 = d & !s
#>   F_s1_0 = !d & s
#>   F_s2_0 = !d & !s
#> }
partition(K)
#> B_0: {s0} {s1} {s2}
evidence(K |= AG !s)
#> model Path {
#>   init s0'
#>   s0' {d}                     -> s1
#>   s0  {d}                     -> s1
#>   s1  {s, "gear = low"}       -> s0, s2
#>   s2  {"a, b", "gear = high"} -> s2
#> }
evidence(K |= AF d & AF "a, b")
#> model Path {
#>   init s0
#>   atoms {d, s, "gear = low", "a, b", "gear = high"}
#>   s0 {d}               -> s1
#>   s1 {s, "gear = low"} -> s0
#> }
