name: cheapest
attribute: cost
semiring:
  add: min(a, b)
  multiply: a + b
  zero: Infinity
  one: 0
