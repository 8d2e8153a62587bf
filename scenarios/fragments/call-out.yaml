# The device calls UEa2, which answers.
format: 1
fragment:
  - dial
  - ring-back
  - connect
