initial: closed        # one state or a list; without it, the first state
atoms: [locked, open]  # optional
states:
  closed: {labels: [locked], next: [closed, ajar]}
  ajar: {labels: [open], next: [closed]}
