# The laws of forgetting, with the paper's numbers.

let f = AG(req -> AF ack) & AG(ack -> AX done)
let g = forget(f, {ack})
g
#> AG(req -> AF AX done)

# How the result comes about.
steps(f, {ack})
#>    forget(AG(req -> AF ack) & AG(ack -> AX done), {ack})
#>      by Ackermann: ack := AX done
#> == AG(req -> AF AX done)

# It is the one formula that meets the four postulates (Theorem 4).
postulates(g, f, {ack})
#> yes
#> W  yes  weakening: f entails g
#> PP yes  positive persistence: g keeps the consequences of f that lack V
#> NP yes  negative persistence: g adds no consequence that lacks V
#> IR yes  irrelevance: g does not depend on V

# A weaker formula loses a consequence.
postulates(AG(req -> AF done), f, {ack})
#> no
#> W  yes  weakening: f entails g
#> PP no   positive persistence: g keeps the consequences of f that lack V
#> NP yes  negative persistence: g adds no consequence that lacks V
#> IR yes  irrelevance: g does not depend on V

# Without temporal operators it is the classical operation (Theorem 3).
forget((a -> p) & (p -> b), {p})
#> a -> b

# A definition can be added and forgotten again (Lemma 4).
forget(f & (q <-> EF done), {q}) == f
#> yes

# Atoms can go one at a time, in any order (Proposition 4).
forget(forget(f, {ack}), {req}) == forget(f, {req, ack})
#> yes

# Forgetting passes through a disjunction, but not through a conjunction (Proposition 5).
forget(AX(a & p) | AX(b & !p), {p})
#> AX a | AX b
forget(AX p & AX !p, {p})
#> false
forget(AX p, {p}) & forget(AX !p, {p})
#> true

# It passes through EX, AX, EF and AF (Proposition 6)...
forget(AF(a & p), {p}) == AF forget(a & p, {p})
#> yes

# ...but not through AG or EG, where the steps must agree on p.
forget(AG((a -> p) & (b -> AX !p)), {p})
#> AG(b -> AX !a)
AG forget((a -> p) & (b -> AX !p), {p})
#> true

# A bisimilar structure may copy a successor, so two EX never conflict.
forget(EX(a & p) & EX(a & !p), {p})
#> EX a
witness(EX(a & p) & EX(a & !p), {p}, model { s0 {a} -> s0 })
#> model Witness {
#>   init s0
#>   s0 {a}    -> s0, s1
#>   s1 {a, p} -> s0
#> }
