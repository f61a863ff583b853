initial: [s0]
atoms: ["level = 0", "level = 1", "level = 2", "level = 3", "valve = shut", "valve = open", alarm, full, "level < 2"]
states:
  s0: {labels: ["level = 0", "valve = shut", "level < 2"], next: [s0, s1]}
  s1: {labels: ["level = 0", "valve = open", "level < 2"], next: [s2, s3]}
  s2: {labels: ["level = 1", "valve = shut", "level < 2"], next: [s0, s1]}
  s3: {labels: ["level = 1", "valve = open", "level < 2"], next: [s4, s5]}
  s4: {labels: ["level = 2", "valve = shut", alarm], next: [s2, s3]}
  s5: {labels: ["level = 2", "valve = open", alarm], next: [s6, s7]}
  s6: {labels: ["level = 3", "valve = shut", alarm, full], next: [s4, s5]}
  s7: {labels: ["level = 3", "valve = open", alarm, full], next: [s6, s7]}
