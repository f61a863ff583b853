# From a conflict to its repair: the rules of a pump that fills a tank.
let fill   = AG(low -> AF pumping)
let rest   = AG(hot -> AX !pumping)
let cool   = AG(hot & !fan -> AX hot)
let saving = AG(low -> !fan)
let drain  = AG(low & !pumping -> AX low)
let alarm  = AG(hot -> AF siren)
let spec   = fill & rest & cool & saving & drain & alarm

# The rules have a model, but none in which the pump stands hot while the tank is low.
assert sat(spec)
let trouble = EF(hot & low & !pumping)
sat(spec & trouble)
#> no
#> AG(low -> AF pumping) &          # fill
#> AG(hot -> AX !pumping) &         # rest
#> AG(hot & !fan -> AX hot) &       # cool
#> AG(low -> !fan) &                # saving
#> AG(low & !pumping -> AX low) &   # drain
#> EF(hot & low & !pumping)         # trouble

# Saving power keeps the pump hot, so it can never fill the tank. Let the fan run when it is needed.
let saving = AG(low & !hot -> !fan)
let spec   = fill & rest & cool & saving & drain & alarm
assert sat(spec & trouble)

# Now the fan must run in that case. These rules are the reason.
why(spec, AG(hot & low & !pumping -> AF fan))
#> AG(low -> AF pumping) &     # fill
#> AG(hot -> AX !pumping) &    # rest
#> AG(hot & !fan -> AX hot)    # cool

# A model of the repaired rules is a value like any other.
let K = evidence(sat(spec & trouble))
assert K |= spec & EF fan
