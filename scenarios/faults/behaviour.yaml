# Faults in what the built-in UE does, as opposed to what it writes. docs/builtin-ue.md describes
# the format.
format: 1
faults:
  TS24229-5.1-177: {behaviour: keeps-dialogs}
