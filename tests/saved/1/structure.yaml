initial: [s0, "a<b&c"]
atoms: [unused, d, "on", "x = v", "größe"]
states:
  s0: {labels: [d, "on"], next: ["s3'", "7"]}
  "s3'": {labels: ["x = v"], next: [s0]}
  "7": {labels: [], next: ["7"]}
  "a<b&c": {labels: ["größe"], next: [s0]}
