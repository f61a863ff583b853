# The worked examples of the paper. The structures are those of its figures.

model K1 {
  init s0
  s0 {d}      -> s1
  s1 {s}      -> s2, s3, s4
  s2 {se}     -> s0
  s3 {sp}     -> s0
  s4 {se, sp} -> s0
}
model K2 { init s0; s0 {d} -> s1; s1 {s} -> s2, s3'; s2 {se} -> s0; s3' {} -> s0 }
model K3 { init s0; s0 {d} -> s1; s1 {s} -> s2'; s2' {} -> s0 }

# Example 2
assert bisim(K1, K2, {sp})
assert bisim(K2, K3, {se})
assert bisim(K1, K3, {sp, se})
refute bisim(K1, K2)
refute bisim(K1, K3)
assert bisim(forget(K1, {sp}), K2)
assert size(forget(K1, {sp})) == 4
assert size(forget(K1, {sp, se})) == 3

# Example 3
let phi1 = d & EF se & AG(se -> AX d)
let phi2 = d & AX se
assert K1 |= phi1
assert K2 |= phi1
refute K1 |= phi2
refute K2 |= phi2

# Example 4
tree(K2, 3)
assert dis(K2@s1, K2@s2, {d}) == 1
assert dis(K2@s0, K2@s1, {d}) == 0
assert bisim(K2@s2, K2@s3', !{d})
assert ch(K2, {d}) == 1
assert char(K2@s0, {d}, 0) == d
assert char(K2@s0, {d}, 1) == AX !d & d
assert char(K2@s1, {d}, 1) == AX !d & !d
assert char(K2@s2, {d}, 1) == AX d & !d
char(K2, {d})
assert _ == AX !d & d &
  AG(AX !d & d -> AX(AX !d & !d)) &
  AG(AX !d & !d -> AX(AX d & !d)) &
  AG(AX d & !d -> AX(AX !d & d))

# Theorem 2
assert K1 |= char(K2, {d, s, se})
refute K3 |= char(K2, {d, s, se})

# Example 6
let alpha = EF(se & sp)
assert K1 |= alpha
forget(alpha, {sp})
assert _ == EF se
assert forget(char(K1), {sp}) == char(K2)
