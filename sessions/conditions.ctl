# Strongest necessary and weakest sufficient conditions.
# V, the second argument, holds the atoms that a condition may use.

# A smoke detector. We can see smoke, the test button and the alarm, but not fire.
let detector = AG(fire -> AX smoke) & AG(smoke -> AF alarm) & AG(test -> AX alarm)

# All that a fire tells us about the alarm:
snc(fire, {alarm}, detector)
#> AX AF alarm

# The least that we must see to be sure of an alarm:
wsc(AF alarm, {smoke, test}, detector)
#> AF(smoke | test)

# A necessary condition also repeats what the theory says about V...
snc(fire, {smoke, alarm}, detector)
#> AX smoke & AG(smoke -> AF alarm)

# ...and simplify drops that part.
simplify(_, detector)
#> AX smoke

# The two are dual (Proposition 8).
!snc(!AF alarm, {smoke, test}, detector) == wsc(AF alarm, {smoke, test}, detector)
#> yes

# A guess can be put to the test. A no says which half fails, and shows a model.
is_wsc(test, AF alarm, {smoke, test}, detector)
#> no
#> # it is sufficient, but not the weakest
#> model Counter {
#>   init s0
#>   atoms {smoke, alarm, fire, test}
#>   s0 {smoke, alarm} -> s0
#> }
is_snc(alarm, fire, {alarm}, detector)
#> no
#> # it is not necessary
#> model Counter {
#>   init s0
#>   atoms {fire, smoke, alarm, test}
#>   s0 {fire}         -> s1
#>   s1 {smoke, alarm} -> s0
#> }

# Under a structure, K@* asks about all states at once. This machine shows only its lamp.
model Machine {
  idle    {}             -> idle, heating
  heating {lamp}         -> ready
  ready   {lamp, hot}    -> pouring, idle
  pouring {hot, serving} -> idle
}

# When is coffee sure to be possible in the next step?
simplify(wsc(EX serving, {lamp}, Machine@*), Machine@*)
#> lamp & EX !lamp
states(Machine, _)
#> {ready}

# What does the lamp do whenever the water is hot?
simplify(snc(hot, {lamp}, Machine@*), Machine@*)
#> AX !lamp
states(Machine, _)
#> {ready, pouring}
