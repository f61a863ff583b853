model K { init s0, "a<b&c"; atoms {unused}; s0 {d, on} -> s3', 7; s3' {x = v} -> s0; 7 -> 7; "a<b&c" {größe} -> s0 }
assert read("structure.yaml") == K
read("structure.yaml")
#> model Result {
#>   init s0, "a<b&c"
#>   atoms {unused, d, on, "x = v", größe}
#>   s0      {d, on}   -> s3', 7
#>   s3'     {"x = v"} -> s0
#>   7       {}        -> 7
#>   "a<b&c" {größe}   -> s0
#> }
let f = AG(req -> AF ack) & AG(ack -> AX done)
forget(f, {ack})
#> AG(req -> AF AX done)
size(_1)
#> 4
K |= AG d
#> no
#> path: s0 -> s3', and s3' satisfies !d
sat(f & req)
#> yes
#> model Witness {
#>   init s0
#>   s0 {req, ack, done} -> s0
#> }
witness(EX p & EX !p)
#> model Witness {
#>   init s0
#>   s0 {}  -> s0, s1
#>   s1 {p} -> s1
#> }
states(K, d)
#> {s0}
dis(K@s0, K@7)
#> 0
tree(K@s0, 2)
#> s0 {d, on}
#> |-- s3' {"x = v"}
#> |   `-- s0 {d, on}
#> `-- 7 {}
#>     `-- 7 {}
:set notation unicode
forget(q & AG(q -> p & AX !q) & AG(!q -> AX q), {q})
#> νX. p ∧ AX AX X
