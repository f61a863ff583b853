initial: [s0]
atoms: [d, s, "gear = low", "a, b", "gear = high"]
states:
  s0: {labels: [d], next: [s1]}
  s1: {labels: [s, "gear = low"], next: [s0, s2]}
  s2: {labels: ["a, b", "gear = high"], next: [s2]}
