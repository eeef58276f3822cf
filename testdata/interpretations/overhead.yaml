name: cost with overhead
attribute: cost
functions:
  or: min(x)
  and: sum(x) + 5 * (len(x) - 1)
  atleast: sum(take(sort(x), k))
